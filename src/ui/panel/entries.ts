import { type Draft, toDraft } from '../model/draft.ts';
import { type Field, isStored, type RecordType } from '../model/field.ts';
import type { Cell, Refs, Row } from '../model/row.ts';

/** One part of the form: a field, or a list of objects, which can only be replaced as a whole. */
export interface Entry {
  readonly path: string;
  readonly fields: readonly [Field, ...Field[]];
  readonly shape: 'one' | 'list' | 'objects' | 'read-only';
}

/** An entry's drafts: a row for each item of a list (or just one), with a draft for each of its fields. */
export type Items = readonly (readonly Draft[])[];

export function buildEntries(type: RecordType, isNew: boolean): Entry[] {
  const mayWrite = isNew ? type.canCreate : type.canUpdate;
  // Replacing such a list would drop the values that the caller may not write.
  const lockedLists = new Set(
    type.fields.filter((f) => isStored(f) && !f.writable).map(({ within }) => within),
  );
  const entries = new Map<string, Entry>();
  for (const field of type.fields) {
    const { path, within } = field;
    if (!mayWrite || !field.writable || (within && lockedLists.has(within))) {
      if (!isNew) entries.set(path, { path, fields: [field], shape: 'read-only' });
    } else if (within) {
      const before = entries.get(within)?.fields;
      entries.set(within, { path: within, fields: before ? [...before, field] : [field], shape: 'objects' });
    } else {
      entries.set(path, { path, fields: [field], shape: field.list ? 'list' : 'one' });
    }
  }
  return [...entries.values()];
}

export function storedItems({ fields, shape }: Entry, record: Row | undefined): Items {
  const [first] = fields;
  const cell = record?.values.get(first.path) ?? null;
  if (shape === 'read-only') return [];
  if (shape === 'one') return [[toDraft(first, cell)]];
  const items = cell === null || Array.isArray(cell) ? ((cell ?? []) as Cell[]) : (cell as Refs).items;
  const cellAt = (field: Field, index: number) =>
    shape === 'list' ? items[index] : (record?.values.get(field.path) as Cell[] | undefined)?.[index];
  return items.map((_, index) => fields.map((field) => toDraft(field, cellAt(field, index))));
}

export function isFilled({ fields }: Entry, record: Row | undefined): boolean {
  return fields.some(({ path }) => {
    const cell = record?.values.get(path) ?? null;
    return Array.isArray(cell) ? cell.length > 0 : cell !== null;
  });
}
