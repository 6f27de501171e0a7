import type { Field } from '../../model/model.ts';
import type { Key } from '../../scalars/scalar.ts';
import type { Row } from '../database.ts';
import { join, NOTHING, param, raw, type Sql, sql } from '../sql.ts';
import type { Store } from '../store.ts';
import type { Choice } from './choose-driver.ts';
import { type Operand, operandOf, plainOperand, SIGNS, testsSql } from './comparison.ts';
import { and, type Condition, conjuncts, TRUE } from './condition.ts';
import { driverSource } from './drivers.ts';
import { andFilter, scopeOf } from './filter-sql.ts';
import { type Load, RECORD_COLUMNS, recordColumns } from './load.ts';
import {
  andWithin,
  comparePositions,
  type Direction,
  directionSql,
  limitSql,
  type Order,
  orderSql,
  type Position,
  type PositionSql,
  type Slice,
} from './order.ts';
import { isGuarded, type Leaf, type Path, pathCondition, pathSql } from './path.ts';

export interface SortKey extends Direction {
  readonly path: Path;
}

/** A record's place in the order, and its row. Only the entries that make it into a page are decoded. */
export interface Entry extends Position {
  readonly load: Load;
  readonly row: Row;
}

export function positionSql(store: Store, order: Order<SortKey>, id: Sql): PositionSql {
  return { id, keys: order.keys.map((key) => pathSql(store, key.path, scopeOf(id))) };
}

export const positionColumns = ({ id, keys }: PositionSql): Sql =>
  join([sql`${id} AS id`, ...keys.map((key, index) => sql`${key} AS k${index}`)]);

/** The names that `positionColumns` gave, with a prefix such as `p.`. */
export const positionNames = (order: Order, prefix = ''): PositionSql => ({
  id: raw(`${prefix}id`),
  keys: order.keys.map((_, index) => raw(`${prefix}k${index}`)),
});

/** Loads the records that `positions` selects, in the same statement, and puts them in order. */
export async function readEntries(store: Store, load: Load, order: Order, positions: Sql): Promise<Entry[]> {
  const entity = store.dialect.lookUp(raw('attrium_entities'), raw('e'), raw('e.id = p.id'));
  const columns = join([recordColumns(store, load), ...positionNames(order, 'p.').keys]);
  const rows = await store.query(sql`SELECT ${columns} FROM (${positions}) p ${entity}`);
  const entries = rows.map((row) => ({ load, row, id: row[0] as number, keys: row.slice(RECORD_COLUMNS) }));
  return entries.sort((a, b) => comparePositions(order, a, b));
}

/** Reads all that the driver yields, and sorts it. */
export function sortedSql(store: Store, { driver, rest }: Omit<Choice, 'isFew'>, slice: Slice<SortKey>): Sql {
  const row = positionSql(store, slice.order, raw('d.id'));
  return sql`SELECT ${positionColumns(row)} FROM ${driverSource(store, driver)}
    WHERE ${store.dialect.checkpoint(row.id)}${andFilter(store, rest, scopeOf(row.id))}${andWithin(slice, row)}
    ORDER BY ${orderSql(slice.order, positionNames(slice.order))} ${limitSql(slice)}`;
}

/** Reads a driver that is in order of id until the page is full. All the matches must tie on every key. */
export function inIdOrderSql(
  store: Store,
  { driver, rest }: Omit<Choice, 'isFew'>,
  slice: Slice<SortKey>,
): Sql {
  const { order, after, before } = slice;
  const row = positionSql(store, order, raw('d.id'));
  const start = andWithin({ order: { ...order, keys: [] }, after }, row);
  const direction = directionSql(order.idDescending);
  return sql`SELECT ${positionColumns(row)} FROM ${driverSource(store, driver)}
    WHERE ${store.dialect.checkpoint(row.id)}${start}${andFilter(store, rest, scopeOf(row.id))}${andWithin({ order, before }, row)}
    ORDER BY d.lead ${direction}, d.id ${direction} ${limitSql(slice)}`;
}

export interface Walk {
  readonly key: SortKey;
  readonly where: Condition;
  /** The index key to start beyond. */
  readonly from: Key | undefined;
  readonly order: Order<SortKey>;
  readonly before: Position | undefined;
  readonly limit: number;
}

/** Reads the index of one sort key until the page is full. Records that tie come in the index's own order. */
export function walkSql(store: Store, { key, where, from, order, before, limit }: Walk): Sql {
  const { dialect, catalog } = store;
  const { path } = key;
  const index = indexOf(store, path.leaf.field);
  let { id, source } = index;
  for (const [depth, { field }] of [...path.hops.entries()].reverse()) {
    const on = sql`h${depth}.attribute = ${catalog.attributeId(field)} AND h${depth}.ref = ${id}`;
    source = sql`${source} ${dialect.lookUp(raw('attrium_values'), sql`h${depth}`, on)}`;
    id = sql`h${depth}.entity`;
  }
  // A filter on the sort key itself narrows the stretch of the index to read.
  const own = conjuncts(where).filter((part) => isAbout(part, path));
  const tests = own.flatMap((part) => ('tests' in part ? part.tests : []));
  const rest = conjuncts(where).filter((part) => !own.includes(part));
  const filter = and([...rest, isGuarded(path) ? pathCondition(path, []) : TRUE]);
  const start =
    from === undefined
      ? NOTHING
      : sql` AND ${index.operand.key} ${key.descending ? SIGNS.lt : SIGNS.gt} ${param(from)}`;
  const keys = order.keys.map((each) =>
    each === key ? index.operand.whole : pathSql(store, each.path, scopeOf(id)),
  );
  const direction = directionSql(key.descending);
  const columns = [index.lead, index.operand.key, index.id].map((column) => sql`${column} ${direction}`);
  return sql`SELECT ${positionColumns({ id, keys })} FROM ${source}
    WHERE ${index.rows} AND ${index.operand.key} IS NOT NULL${start} AND ${testsSql(dialect, index.operand, tests)}
    AND ${dialect.checkpoint(id)}${andFilter(store, filter, scopeOf(id))}${andWithin({ order, before }, { id, keys })}
    ORDER BY ${join(columns)} LIMIT ${limit}`;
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
  readonly lead: Sql;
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
  const lead = raw('s.attribute');
  const rows = sql`${lead} = ${catalog.attributeId(leaf)}`;
  return {
    source: raw('attrium_values s'),
    rows,
    lead,
    operand: operandOf(leaf, raw('s')),
    id: raw('s.entity'),
  };
}
