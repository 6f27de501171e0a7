import type { InverseField, ReferenceField } from '../../model/model.ts';
import { and, FALSE, oneOf, TRUE, value } from '../../store/query/condition.ts';
import type { Entry } from '../../store/query/page-sql.ts';
import { readPage } from '../../store/query/planner.ts';
import { countRelated, type Relation, readRelated } from '../../store/query/related.ts';
import type { Selection, StoredRecord } from '../../store/record.ts';
import { queryFilter } from '../filters/filter.ts';
import type { Scope } from '../scope.ts';
import type { Page, PageArguments } from '../session.ts';
import { type Ordering, readOrder } from './order.ts';
import { loadOf, WithheldRecord } from './records.ts';
import { EMPTY_PAGE, Window } from './window.ts';

type ToMany = ReferenceField | InverseField;

export interface RelatedPage extends PageArguments {
  /** Lifts the limit on a page's size; the limit on a request's records still holds. */
  readonly whole?: boolean;
}

/** One statement for all the parents that ask for the same page of the same field. */
export function related(
  scope: Scope,
  record: StoredRecord,
  field: ToMany,
  args: RelatedPage,
  selection: Selection,
): Promise<Page> {
  if (record instanceof WithheldRecord) return Promise.resolve(EMPTY_PAGE);
  const key = `${field.owner.name}.${field.path} ${JSON.stringify(args)}`;
  const loader = scope.loader(key, (wanted: readonly (readonly [number, Selection])[]) => {
    const parents = wanted.map(([id]) => id);
    return readPages(scope, field, args, parents, scope.env.selections.union(wanted.map(([, each]) => each)));
  });
  return loader.load([record.id, selection]);
}

async function readPages(
  scope: Scope,
  field: ToMany,
  args: RelatedPage,
  asked: readonly number[],
  selection: Selection,
): Promise<Page[]> {
  const { budget, env, store } = scope;
  const relation = relationOf(scope, field, args.where);
  const chosen = readOrder(scope.policy, field.target, args.orderBy);
  const inListOrder = field.kind === 'reference' && chosen.signature === 0;
  const left = Math.max(budget.recordsLeft, 0);
  const window = args.whole
    ? new Window(inListOrder ? listOrder(field) : chosen, { first: 2 ** 30 }, 2 ** 30)
    : new Window(inListOrder ? listOrder(field) : chosen, args, env.limits.pageSize);
  if (and([relation.guard, relation.readable, relation.where]) === FALSE) {
    return window.toPages(
      scope,
      asked.map(() => []),
      EMPTY_PAGE.totalCount,
    );
  }

  const parents = [...new Set(asked)];
  const { slice } = window;
  const load = loadOf(scope, selection);
  const [only] = parents;
  let entries: Map<number, Entry[]>;
  // One parent may have very many children, and the planner can find a page of them without reading all.
  if (only && parents.length === 1 && relation.inverse && relation.guard === TRUE && !args.whole) {
    const where = and([value(relation.field, [oneOf([only])]), relation.where, relation.readable]);
    entries = new Map([[only, await readPage(store, load, where, slice)]]);
  } else {
    // Each page reads one record ahead, so reaching `most` means that the budget is spent.
    const most = left + parents.length + 1;
    entries = await readRelated(store, load, relation, { parents, slice, inListOrder, most });
    const read = [...entries.values()].reduce((sum, page) => sum + page.length, 0);
    if (read === most) budget.spend(read);
  }

  let counts: Promise<Map<number, number>> | undefined;
  const lists = asked.map((parent) => entries.get(parent) ?? []);
  return window.toPages(scope, lists, async (index) => {
    counts ??= countRelated(store, relation, parents);
    return (await counts).get(asked[index] as number) ?? 0;
  });
}

function relationOf({ policy, env }: Scope, field: ToMany, filter: unknown): Relation {
  const inverse = field.kind === 'inverse';
  return {
    field: inverse ? field.of : field,
    inverse,
    guard: policy.visible(field),
    readable: and([policy.readable(field.target), inverse ? policy.visible(field.of) : TRUE]),
    where: queryFilter(policy, env.limits, field.target, filter),
  };
}

function listOrder(field: ReferenceField): Ordering {
  const path = { hops: [], leaf: { field, guard: TRUE } };
  return { keys: [{ path, descending: false, absentFirst: false }], idDescending: false, signature: 1 };
}
