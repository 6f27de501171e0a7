import { ATTRIBUTES } from './attributes.js';

export const columnOf = (field) => field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

/** A holding's scalar fields, each of which is one column for the peers. */
export const HOLDING_FIELDS = [
  { name: 'symbol', type: 'String', required: true },
  { name: 'assetClass', type: 'AssetClass', required: true },
  { name: 'quantity', type: 'Int', required: true },
  ...ATTRIBUTES,
];
