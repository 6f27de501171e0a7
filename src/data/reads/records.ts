import type { Input } from '../../definition/data-client.ts';
import { badInput } from '../../errors/attrium-error.ts';
import type { EntityType, ScalarField } from '../../model/model.ts';
import type { Key } from '../../scalars/scalar.ts';
import { and, TRUE } from '../../store/query/condition.ts';
import { idsByKey, keepMatching, readByIds, typesOf } from '../../store/query/find.ts';
import type { Load } from '../../store/query/load.ts';
import { type Selection, StoredRecord } from '../../store/record.ts';
import { idArgument } from '../ids.ts';
import { Problems } from '../problems.ts';
import type { Scope } from '../scope.ts';
import { readTarget } from '../targets.ts';

/** Stands in for a record that its own writer may not read, or that has just been deleted. */
export class WithheldRecord extends StoredRecord {
  constructor(selection: Selection, id: number, known?: StoredRecord) {
    const now = Date.now();
    super(selection, id, known?.version ?? 1, known?.createdAt ?? now, known?.updatedAt ?? now, null, '', []);
  }
}

export function loadOf(scope: Scope, selection: Selection): Load {
  return {
    selection,
    guard: (field) => scope.policy.guard(field),
    async onRead(field, stored) {
      let value = stored;
      for (const hook of field.onRead) if (value !== null) value = (await hook(value, scope.context)) ?? null;
      return value === null ? null : field.scalar.parse(value);
    },
  };
}

/** In stored form, whoever asks. */
export async function readWhole(
  scope: Scope,
  ids: readonly number[],
  selection: Selection,
): Promise<Map<number, StoredRecord>> {
  return byTheirIds(await readByIds(scope.store, { selection, guard: () => TRUE }, ids, TRUE));
}

async function readVisible(scope: Scope, ids: readonly number[], selection: Selection) {
  const readable = scope.policy.readable(selection.type);
  return byTheirIds(await readByIds(scope.store, loadOf(scope, selection), [...new Set(ids)], readable));
}

const byTheirIds = (records: readonly StoredRecord[]) =>
  new Map(records.map((record) => [record.id, record]));

/** One statement for each type, however many records and selections a tick asks for. */
export function byId(scope: Scope, id: number, selection: Selection): Promise<StoredRecord | undefined> {
  const loader = scope.loader(selection.type, async (wanted: readonly (readonly [number, Selection])[]) => {
    const ids = wanted.map(([each]) => each);
    const found = await readVisible(scope, ids, scope.env.selections.union(wanted.map(([, each]) => each)));
    scope.budget.spend(ids.reduce((count, each) => count + Number(found.has(each)), 0));
    return ids.map((each) => found.get(each));
  });
  return loader.load([id, selection]);
}

/** The same record, with at least these fields. */
export function withFields(
  scope: Scope,
  record: StoredRecord,
  selection: Selection,
): StoredRecord | Promise<StoredRecord> {
  if (record instanceof WithheldRecord || scope.env.selections.covers(record.selection, selection))
    return record;
  return byId(scope, record.id, selection).then(
    (again) => again ?? new WithheldRecord(selection, record.id, record),
  );
}

export async function written(
  scope: Scope,
  ids: readonly number[],
  selection: Selection,
): Promise<StoredRecord[]> {
  const found = await readVisible(scope, ids, selection);
  const missing = ids.filter((id) => !found.has(id));
  const bare =
    missing.length > 0 ? await readWhole(scope, missing, scope.env.selections.of(selection.type, [])) : found;
  return ids.map((id) => found.get(id) ?? new WithheldRecord(selection, id, bare.get(id)));
}

/** The readable records that hold these keys of a unique field, where the caller can see the key. */
export function visibleIdsByKey(
  scope: Scope,
  field: ScalarField,
  keys: readonly Key[],
): Promise<Map<Key, number>> {
  const { policy, store } = scope;
  return idsByKey(store, field, keys, and([policy.readable(field.owner), policy.visible(field)]));
}

export async function lookUp(
  scope: Scope,
  by: Input,
  selection: Selection,
): Promise<StoredRecord | undefined> {
  const problems = new Problems();
  const target = readTarget(problems, selection.type, by, '');
  problems.assertNone();
  if (!target) throw badInput('id', 'Say which record is meant.');
  if (!target.field) return target.id === undefined ? undefined : byId(scope, target.id, selection);
  const { field, key } = target;
  const ids = scope.loader(field, async (keys: readonly Key[]) => {
    const found = await visibleIdsByKey(scope, field, keys);
    return keys.map((each) => found.get(each));
  });
  const id = await ids.load(key);
  return id === undefined ? undefined : byId(scope, id, selection);
}

export async function locate(
  scope: Scope,
  text: string,
): Promise<{ type: EntityType; id: number } | undefined> {
  const id = idArgument(text);
  if (id === undefined) return undefined;
  const type = await scope.loader(locate, (ids: readonly number[]) => readableTypes(scope, ids)).load(id);
  if (!type) return undefined;
  scope.env.catalog.assertReadable(type);
  return { type, id };
}

async function readableTypes(scope: Scope, ids: readonly number[]): Promise<(EntityType | undefined)[]> {
  const types = await typesOf(scope.store, ids);
  const readable = new Set<number>();
  for (const type of new Set(types.values())) {
    if (!type) continue;
    const among = ids.filter((id) => types.get(id) === type);
    for (const id of await keepMatching(scope.store, among, scope.policy.allowed('read', type)))
      readable.add(id);
  }
  return ids.map((id) => (readable.has(id) ? types.get(id) : undefined));
}
