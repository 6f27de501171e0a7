import type { Executor, InsertTarget, Row, Transaction } from '../database.ts';
import { raw } from '../sql.ts';
import { type AttributeEntry, type Entries, pathOf, type TypeEntry } from './entries.ts';

/** A pruned entry keeps a row with no name, so that its id is never given out again. */
const PRUNED = '';

function upsert(table: string, columns: InsertTarget['columns']): InsertTarget {
  const [key, ...others] = Object.keys(columns);
  const updates = others.map((column) => `${column} = excluded.${column}`);
  return { table, columns, suffix: `ON CONFLICT (${key}) DO UPDATE SET ${updates.join(', ')}` };
}

const TYPES = upsert('attrium_types', { id: 'bigint', name: 'text', definition: 'text' });
const PLUGINS = upsert('attrium_plugins', { name: 'text', version: 'text', manifest: 'text' });
const ATTRIBUTES = upsert('attrium_attributes', {
  id: 'bigint',
  type: 'integer',
  path: 'text',
  target: 'integer',
  definition: 'text',
});

export async function readRevision(executor: Executor): Promise<number> {
  const [row] = await executor.query<[number]>(raw('/* poll */ SELECT revision FROM attrium_state'));
  return row?.[0] ?? 0;
}

/** Takes no lock, so it waits for no writer: it reads again if the catalog changed meanwhile. */
export async function readEntries(executor: Executor): Promise<Entries> {
  for (;;) {
    const entries = await readTables(executor, await readRevision(executor));
    if ((await readRevision(executor)) === entries.revision) return entries;
  }
}

async function readTables(executor: Executor, revision: number): Promise<Entries> {
  const types = await executor.query<[number, string, string]>(
    raw('SELECT id, name, definition FROM attrium_types ORDER BY id'),
  );
  const attributes = await executor.query<[number, string, string]>(
    raw('SELECT id, path, definition FROM attrium_attributes ORDER BY id'),
  );
  const plugins = await executor.query<[string, string | null, string | null]>(
    raw('SELECT name, version, manifest FROM attrium_plugins ORDER BY name'),
  );
  return {
    revision,
    types: parse<TypeEntry>(types),
    attributes: parse<AttributeEntry>(attributes),
    plugins: new Map(plugins.map(([name, version, manifest]) => [name, { version, manifest }])),
    lastId: Math.max(types.at(-1)?.[0] ?? 0, attributes.at(-1)?.[0] ?? 0),
  };
}

function parse<T>(rows: readonly [number, string, string][]): Map<number, T> {
  return new Map(rows.flatMap(([id, name, json]) => (name === PRUNED ? [] : [[id, JSON.parse(json)]])));
}

/** The rows to write, table by table, to get from one state to the other. */
function difference(before: Entries, after: Entries): [InsertTarget, Row[]][] {
  const attributeRow = (entries: Entries, id: number): Row => {
    const entry = entries.attributes.get(id);
    if (!entry) return [id, 0, PRUNED, null, '{}'];
    return [id, entry.type, pathOf(entries, entry), entry.target ?? null, JSON.stringify(entry)];
  };
  const typeRow = ({ types }: Entries, id: number): Row => {
    const entry = types.get(id);
    return [id, entry?.name ?? PRUNED, JSON.stringify(entry ?? {})];
  };
  const pluginRow = ({ plugins }: Entries, name: string): Row => {
    const entry = plugins.get(name);
    return entry ? [name, entry.version, entry.manifest] : [];
  };
  function changed<K>(keys: K[], rowOf: (entries: Entries, key: K) => Row): Row[] {
    return [...new Set(keys)].flatMap((key) => {
      const [old, row] = [rowOf(before, key), rowOf(after, key)];
      return row.every((cell, index) => cell === old[index]) ? [] : [row];
    });
  }
  return [
    [TYPES, changed([...before.types.keys(), ...after.types.keys()], typeRow)],
    [ATTRIBUTES, changed([...before.attributes.keys(), ...after.attributes.keys()], attributeRow)],
    [PLUGINS, changed([...after.plugins.keys()], pluginRow)],
  ];
}

export function differ(before: Entries, after: Entries): boolean {
  return difference(before, after).some(([, rows]) => rows.length > 0);
}

/** Needs an exclusive transaction. The new revision tells every other process to look again. */
export async function writeEntries(
  transaction: Transaction,
  before: Entries,
  after: Entries,
): Promise<Entries> {
  for (const [target, rows] of difference(before, after)) await transaction.insert(target, rows);
  await transaction.query(raw('UPDATE attrium_state SET revision = revision + 1'));
  return { ...after, revision: before.revision + 1 };
}
