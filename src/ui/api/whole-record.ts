import { type Field, isStored, type RecordType } from '../model/field.ts';
import type { MetaEntry, WholeRecord } from '../model/row.ts';
import { loadNodes, pageOfIds } from './records.ts';
import { selectFields } from './selection.ts';

/** How many records of a list of references the panel shows. */
const REFS_IN_THE_PANEL = 100;

interface Outline {
  readonly _values: readonly { path: string }[];
  readonly _meta?: readonly MetaEntry[];
  readonly _hidden?: readonly string[] | null;
}

const rootOf = ({ path }: Pick<Field, 'path'>) => path.split('.')[0];

/** Asks first which paths are filled, since a type may have more than one query can name. */
export async function loadWholeRecord(type: RecordType, id: string): Promise<WholeRecord | undefined> {
  const page = pageOfIds([id]);
  const own = `_values { path } ${type.open ? '_meta { key type value }' : ''} ${type.hideable ? '_hidden' : ''}`;
  const [outline] = (await loadNodes<Outline>(type, [], own, page)).nodes;
  if (!outline) return undefined;
  const filled = new Set(outline._values.map(rootOf));
  const fields = type.fields.filter((field) => field.target || !isStored(field) || filled.has(rootOf(field)));
  const [row] = (await loadNodes(type, fields, selectFields(fields, REFS_IN_THE_PANEL), page)).rows;
  // With the earlier version, a change between the two requests shows up as a conflict.
  return (
    row && { ...row, version: outline._version, meta: outline._meta ?? [], hidden: outline._hidden ?? null }
  );
}
