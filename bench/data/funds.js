// Seeded issuers and holdings. A record depends only on its number and the size of the set.
import { ASSET_CLASSES, ATTRIBUTES, assetClassOf, HOLDINGS_PER_ISSUER } from './attributes.js';
import { createRandom, itemAt } from './random.js';

export const COUNTRIES = ['US', 'GB', 'DE', 'FR', 'JP', 'CH', 'CA', 'AU', 'NL', 'SE'];
export const MAX_QUANTITY = 1_000_000;

const NAMES = [
  'Alder',
  'Boreal',
  'Cobalt',
  'Delta',
  'Ember',
  'Fjord',
  'Granite',
  'Harbour',
  'Iris',
  'Juniper',
];
const SECTORS = ['Energy', 'Materials', 'Industries', 'Health', 'Finance', 'Systems', 'Utilities', 'Foods'];

const ATTRIBUTES_BY_CLASS = new Map(
  ASSET_CLASSES.map((name) => [name, ATTRIBUTES.filter(({ assetClass = name }) => assetClass === name)]),
);

export const fundsPlugin = {
  name: 'funds',
  enums: { AssetClass: ASSET_CLASSES },
  types: {
    Issuer: {
      key: 'code',
      fields: { code: 'String!', name: 'String!', country: 'String', sector: 'String' },
    },
    Holding: {
      key: 'symbol',
      fields: {
        symbol: 'String!',
        assetClass: 'AssetClass!',
        quantity: 'Int!',
        issuer: { type: 'Issuer', inverse: 'holdings' },
        ...Object.fromEntries(ATTRIBUTES.map(({ name, type }) => [name, type])),
      },
    },
  },
};

export function sizeOf(holdings) {
  return { holdings, issuers: Math.ceil(holdings / HOLDINGS_PER_ISSUER) };
}

export const issuerCode = (n) => `I${String(n).padStart(6, '0')}`;
export const holdingSymbol = (n) => `H${String(n).padStart(8, '0')}`;

/** The create input of the nth issuer, counted from 0. */
export function issuer(n) {
  const random = createRandom(-2 - n);
  const sector = itemAt(SECTORS, random());
  return {
    code: issuerCode(n),
    name: `${itemAt(NAMES, random())} ${sector} ${n + 1}`,
    country: itemAt(COUNTRIES, random()),
    sector,
  };
}

/** The create input of the nth holding, counted from 0. */
export function holding(n, size) {
  const random = createRandom(n);
  const input = {
    symbol: holdingSymbol(n),
    assetClass: assetClassOf(random()),
    quantity: Math.floor(random() * MAX_QUANTITY),
    issuer: { code: issuerCode(Math.floor(random() * size.issuers)) },
  };
  for (const { name, fill, make } of ATTRIBUTES_BY_CLASS.get(input.assetClass)) {
    if (random() < fill) input[name] = make(random(), size);
  }
  return input;
}

/** Who created the nth holding. Of each hundredth of the set, in turn, `half` owns five and `tenth` one. */
export function ownerOf(n, size) {
  const turn = Math.floor((n * 100) / size.holdings) % 10;
  if (turn % 2 === 0) return 'half';
  return turn === 1 ? 'tenth' : 'other';
}

/** The numbers below `count`, in arrays of at most `length`. */
export function* batches(count, length = 1000) {
  for (let start = 0; start < count; start += length) {
    yield Array.from({ length: Math.min(length, count - start) }, (_, index) => start + index);
  }
}

/** Creates the whole set through a gateway's `data` client. */
export async function loadFunds(data, size, onProgress = () => {}) {
  for (const numbers of batches(size.issuers)) await data.createMany('Issuer', numbers.map(issuer));
  for (const numbers of batches(size.holdings, Math.min(1000, Math.ceil(size.holdings / 100)))) {
    const inputs = numbers.map((n) => holding(n, size));
    await data.as({ id: ownerOf(numbers[0], size), roles: ['admin'] }).createMany('Holding', inputs);
    onProgress(numbers.at(-1) + 1);
  }
}
