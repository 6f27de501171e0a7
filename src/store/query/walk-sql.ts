import type { Field } from '../../model/model.ts';
import type { Key } from '../../scalars/scalar.ts';
import { join, NOTHING, param, raw, type Sql, sql } from '../sql.ts';
import type { Store } from '../store.ts';
import { type Operand, operandOf, plainOperand, SIGNS, testsSql } from './comparison.ts';
import { and, type Condition, conjuncts, TRUE } from './condition.ts';
import type { Driver } from './drivers.ts';
import { filterSql, scopeOf } from './filter-sql.ts';
import { andWithin, directionSql, type Order, type Position } from './order.ts';
import { positionColumns, type SortKey } from './page-sql.ts';
import { isGuarded, type Leaf, type Path, pathCondition, pathSql } from './path.ts';

/** A walk that may leave its page short. */
export interface Trial {
  /** How many entries of the index to read at most. */
  readonly mostRead: number;
  /** A driver of the filter that is small enough to read whole. */
  readonly set: Driver | undefined;
}

export interface Walk {
  readonly key: SortKey;
  readonly where: Condition;
  /** The index key to start beyond. */
  readonly from: Key | undefined;
  readonly order: Order<SortKey>;
  readonly before: Position | undefined;
  readonly limit: number;
  readonly trial: Trial | undefined;
}

/** Reads the index of one sort key until the page is full. Records that tie come in the index's own order. */
export function walkSql(store: Store, walk: Walk): Sql {
  const { dialect, catalog } = store;
  const { key, where, order, before, limit, trial } = walk;
  const { path } = key;
  const index = limited(narrowed(store, indexOf(store, path.leaf.field), walk), walk);
  let { id, source } = index;
  for (const [depth, { field }] of [...path.hops.entries()].reverse()) {
    const on = sql`h${depth}.attribute = ${catalog.attributeId(field)} AND h${depth}.ref = ${id}`;
    source = sql`${source} ${dialect.lookUp(raw('attrium_values'), sql`h${depth}`, on)}`;
    id = sql`h${depth}.entity`;
  }
  const rest = conjuncts(where).filter((part) => !isAbout(part, path) && part !== trial?.set?.settles);
  const probes = probesSql(
    store,
    and([...rest, isGuarded(path) ? pathCondition(path, []) : TRUE]),
    id,
    trial?.set,
  );
  const keys = order.keys.map((each) =>
    each === key ? index.operand.whole : pathSql(store, each.path, scopeOf(id)),
  );
  return sql`SELECT ${positionColumns({ id, keys })} FROM ${source}
    WHERE ${index.rows} AND ${dialect.checkpoint(id)}${probes}${andWithin({ order, before }, { id, keys })}
    ORDER BY ${indexOrderSql(index, key)} LIMIT ${limit}`;
}

function indexOrderSql({ lead, operand, id }: Index, { descending }: SortKey): Sql {
  const columns = lead ? [lead, operand.key, id] : [operand.key, id];
  return join(columns.map((column) => sql`${column} ${directionSql(descending)}`));
}

/** A cursor, and a filter on the sort key itself, narrow the stretch of the index to read. */
function narrowed({ dialect }: Store, index: Index, { key, where, from }: Walk): Index {
  const { operand } = index;
  const tests = conjuncts(where).flatMap((part) =>
    isAbout(part, key.path) && 'tests' in part ? part.tests : [],
  );
  const start =
    from === undefined
      ? NOTHING
      : sql` AND ${operand.key} ${key.descending ? SIGNS.lt : SIGNS.gt} ${param(from)}`;
  const rows = sql`${index.rows} AND ${operand.key} IS NOT NULL${start} AND ${testsSql(dialect, operand, tests)}`;
  return { ...index, rows };
}

/** Both databases see that the subquery is in order, so they stop reading it when the page is full. */
function limited(index: Index, { key, trial }: Walk): Index {
  if (!trial) return index;
  const { lead, operand, id } = index;
  const columns = [sql`${id} AS id`, sql`${operand.key} AS head`];
  const isCut = operand.whole !== operand.key;
  if (isCut) columns.push(sql`${operand.whole} AS whole`);
  if (lead) columns.push(sql`${lead} AS lead`);
  return {
    source: sql`(SELECT ${join(columns)} FROM ${index.source} WHERE ${index.rows}
      ORDER BY ${indexOrderSql(index, key)} LIMIT ${trial.mostRead}) t`,
    rows: raw('true'),
    lead: lead && raw('t.lead'),
    operand: { ...plainOperand(raw('t.head')), whole: raw(isCut ? 't.whole' : 't.head') },
    id: raw('t.id'),
  };
}

/**
 * The set is asked first, and then optional values, which can also fail by being absent. CASE holds the
 * database to that order.
 */
function probesSql(store: Store, filter: Condition, id: Sql, set: Driver | undefined): Sql {
  const isOptional = (part: Condition) => part.kind === 'value' && !part.field.required;
  const parts = conjuncts(filter);
  const tests = [and(parts.filter(isOptional)), and(parts.filter((part) => !isOptional(part)))]
    .filter((part) => part !== TRUE)
    .map((part) => filterSql(store, part, scopeOf(id)));
  if (set) tests.unshift(store.dialect.inSet(id, sql`SELECT u.id FROM (${set.ids}) u`));
  if (tests.length === 0) return NOTHING;
  return sql` AND ${tests.reduceRight((then, test) => sql`CASE WHEN ${test} THEN ${then} ELSE false END`)}`;
}

/** Whether a condition tests the very value that a path leads to. */
export function isAbout(condition: Condition, { hops, leaf: { field } }: Path): boolean {
  if (hops.length > 0) return false;
  if (field.kind === 'column') return condition.kind === 'column' && condition.column === field.column;
  return condition.kind === 'value' && condition.field === (field as Field);
}

interface Index {
  readonly source: Sql;
  readonly rows: Sql;
  /** The index's first column, where the order has to name it. */
  readonly lead?: Sql | undefined;
  readonly operand: Operand;
  readonly id: Sql;
}

function indexOf({ catalog, dialect }: Store, leaf: Leaf): Index {
  if (leaf.kind === 'column') {
    const lead = raw('s.type');
    const rows = dialect.leads(lead, catalog.typeId(leaf.owner));
    const operand = plainOperand(raw(`s.${leaf.column}`));
    return { source: raw('attrium_entities s'), rows, lead, operand, id: raw('s.id') };
  }
  const rows = sql`s.attribute = ${catalog.attributeId(leaf)}`;
  return { source: raw('attrium_values s'), rows, operand: operandOf(leaf, raw('s')), id: raw('s.entity') };
}
