import type { Session } from '../../data/session.ts';
import type { Input, PlainRecord } from '../../definition/data-client.ts';
import { quote } from '../../errors/wording.ts';
import type { Field } from '../../model/model.ts';
import { own } from '../nested-values.ts';
import { storedPaths } from '../stored-paths.ts';
import { asWritten } from './changes.ts';
import type { Draft } from './draft.ts';
import type { Plan } from './plan.ts';

export const FOREIGN_IDS =
  'If the file is from another database, --ignore id matches by key or adds new records.';

/** The stored record that a row is about, if any. */
export interface Match {
  readonly draft: Draft;
  /** The key as it would be stored. */
  readonly key: unknown;
  readonly record: PlainRecord | undefined;
}

/** Finds the records for a batch of rows, by id and else by key. A row that could mean the wrong one gets a problem. */
export async function matchRecords(session: Session, plan: Plan, drafts: readonly Draft[]): Promise<Match[]> {
  const { key } = plan.type;
  const keyOf = (draft: Draft) => (key && own(draft.input, key.name)) ?? undefined;
  const keys = key?.onWrite.length
    ? await Promise.all(drafts.map((draft) => asWritten(session, key, keyOf(draft))))
    : drafts.map(keyOf);

  const ids = drafts.flatMap(({ identity }) => (identity.id === undefined ? [] : String(identity.id)));
  const byId = new Map((await find(session, plan, 'id', ids)).map((found) => [found.record.id, found]));
  const unmatched = keys.filter(
    (value, at) => value !== undefined && !byId.has(String(drafts[at]?.identity.id)),
  );
  const byKey = new Map(
    (key ? await find(session, plan, key.name, unmatched) : []).map((found) => [found.key, found]),
  );

  return drafts.map((draft, at) => {
    const { id, createdAt } = draft.identity;
    const sameId = byId.get(String(id));
    const record = (sameId ?? byKey.get(keys[at]))?.record;
    const reject = (message: string) =>
      draft.problems.push({ column: plan.columns.nameOf('id'), message: `${message} ${FOREIGN_IDS}` });
    const hasSameKey = keys[at] === undefined ? undefined : sameId?.key === keys[at];
    const hasSameBirth =
      createdAt === undefined || !record ? undefined : Date.parse(record._createdAt) === createdAt;
    // Every database counts its ids from 1, so an id alone proves little where the file has more to go by.
    if (sameId && !hasSameKey && !hasSameBirth && (hasSameKey === false || hasSameBirth === false)) {
      const evidence =
        hasSameKey === false
          ? `its ${key?.name} is ${quote(sameId.key)}`
          : `it was created at ${sameId.record._createdAt}`;
      reject(`The stored ${plan.type.name} ${id} is another record: ${evidence}.`);
    }
    if (!record && id !== undefined && createdAt === undefined)
      reject(`No ${plan.type.name} has the id ${id}.`);
    return { draft, key: keys[at], record };
  });
}

async function find(session: Session, plan: Plan, by: string, values: readonly unknown[]) {
  if (values.length === 0) return [];
  const { key } = plan.type;
  const paths = pathsToCompare(plan);
  const where: Input = { [by]: { in: values } };
  const { records } = await session.page([session.selectPaths(plan.type, paths)], {
    where,
    first: values.length,
  });
  const plain = await session.plain(records, paths);
  return plain.map((record, at) => ({ record, key: key && records[at]?.get(key) }));
}

function pathsToCompare({ type, columns }: Plan): string[] {
  const paths = columns.all().flatMap((column) => {
    if (column.kind === 'field') return storedPaths(outermost(column.target.field));
    return column.kind === 'extra' ? [column.role] : [];
  });
  return [...new Set([...paths, type.key?.path ?? 'id'])];
}

function outermost(field: Field): Field {
  return field.parent ? outermost(field.parent) : field;
}
