import type { EntityType, Field, ReferenceField } from '../../model/model.ts';
import { join, raw, type Sql, sql } from '../sql.ts';
import type { Store } from '../store.ts';
import { isPoint, isSeekable, operandOf, plainOperand, testsSql } from './comparison.ts';
import type { Column, Condition, Test } from './condition.ts';

/** An index read that yields every record that could match, and perhaps some that do not. */
export interface Driver {
  /** Selects the column `id`; one that is `inIdOrder` also selects `lead`, the first column of its index. */
  readonly ids: Sql;
  readonly inIdOrder: boolean;
  readonly mayRepeat: boolean;
  /** It has to read all of an attribute's values, so even counting it is costly. */
  readonly scans: boolean;
  /** Lower is likelier to be small; `TINY` is certain to be. */
  readonly guess: number;
  /** The condition that its records meet, and so need not be asked again. */
  readonly settles?: Condition | undefined;
  /** Set where the driver is everything past one number. */
  readonly tail?: { readonly key: number; readonly upward: boolean } | undefined;
}

/** The drivers that a condition offers: `either` one of several, or `all` of several together. */
export type Options = Driver | { readonly either: readonly Options[] } | { readonly all: readonly Options[] };

export const TINY = 0;
const [POINT, RANGE, PRESENCE, SCAN] = [1, 2, 3, 4];
/** Far below SQLite's 500 terms in a compound SELECT. */
const MOST_UNITED = 64;
const MOST_TINY_KEYS = 1000;

export function everyRecord(store: Store, type: EntityType): Driver {
  const ids = sql`SELECT x.id, x.type AS lead FROM attrium_entities x
    WHERE ${store.dialect.leads(raw('x.type'), store.catalog.typeId(type))}`;
  return { ids, inIdOrder: true, mayRepeat: false, scans: false, guess: SCAN };
}

export function optionsFor(store: Store, type: EntityType, condition: Condition): Options | undefined {
  switch (condition.kind) {
    case 'and': {
      const either = condition.of.flatMap((part) => optionsFor(store, type, part) ?? []);
      return either.length > 0 ? { either } : undefined;
    }
    case 'or': {
      const all = condition.of.flatMap((part) => optionsFor(store, type, part) ?? []);
      const isWhole = all.length > 0 && all.length === condition.of.length;
      return isWhole && driversIn({ all }).length <= MOST_UNITED ? { all } : undefined;
    }
    case 'not':
      return undefined;
    case 'column':
      return columnDriver(store, type, condition.column, condition.tests, condition);
    case 'value':
      return valueDriver(store, condition.field, condition.tests, condition);
    case 'any':
      if (condition.fields.length > MOST_UNITED) return undefined;
      return { all: condition.fields.map((field) => valueDriver(store, field, [])) };
    case 'element':
      return optionsFor(store, type, condition.where) ?? valueDriver(store, condition.field, []);
    case 'reference':
    case 'inverse': {
      const { field, where, kind } = condition;
      const inner = optionsFor(store, kind === 'reference' ? field.target : field.owner, where);
      if (inner) return mapDrivers(inner, (driver) => across(store, driver, field, kind));
      return kind === 'reference' ? valueDriver(store, field, []) : undefined;
    }
  }
}

export function driversIn(options: Options): Driver[] {
  if ('ids' in options) return [options];
  return ('all' in options ? options.all : options.either).flatMap(driversIn);
}

export function unite(drivers: readonly Driver[]): Driver {
  return {
    ids: join(
      drivers.map((driver) => sql`SELECT u.id FROM (${driver.ids}) u`),
      ' UNION ALL ',
    ),
    inIdOrder: false,
    mayRepeat: true,
    scans: drivers.some((driver) => driver.scans),
    guess: Math.max(...drivers.map((driver) => driver.guess)),
  };
}

/** The driver as a FROM item named `d`, with each record once. */
export function driverSource(store: Store, { ids, inIdOrder, mayRepeat }: Driver): Sql {
  if (inIdOrder) return sql`(${ids}) d`;
  return sql`(SELECT ${raw(mayRepeat ? 'DISTINCT' : '')} u.id FROM (${ids} ${store.dialect.fence}) u ${store.dialect.fence}) d`;
}

function mapDrivers(options: Options, change: (driver: Driver) => Driver): Options {
  if ('ids' in options) return change(options);
  const map = (parts: readonly Options[]) => parts.map((part) => mapDrivers(part, change));
  return 'all' in options ? { all: map(options.all) } : { either: map(options.either) };
}

function guessFor(tests: readonly Test[], isUnique: boolean): number {
  const seeks = tests.filter(isSeekable);
  if (seeks.length === 0) return tests.length > 0 ? SCAN : PRESENCE;
  if (isUnique && seeks.some((test) => test.op === 'in' && test.keys.length <= MOST_TINY_KEYS)) return TINY;
  return seeks.some(isPoint) ? POINT : RANGE;
}

function tailOf([test, another]: readonly Test[]): Driver['tail'] {
  if (!test || another || !('key' in test) || typeof test.key !== 'number' || test.op === 'indexed')
    return undefined;
  return { key: test.key, upward: test.op.startsWith('g') };
}

function valueDriver(store: Store, field: Field, tests: readonly Test[], settles?: Condition): Driver {
  const operand = operandOf(field, raw('x'));
  const ids = sql`SELECT x.entity AS id, x.attribute AS lead FROM attrium_values x
    WHERE x.attribute = ${store.catalog.attributeId(field)} AND ${operand.key} IS NOT NULL
    AND ${testsSql(store.dialect, operand, tests)}`;
  const guess = guessFor(tests, field.kind === 'scalar' && field.unique);
  // A list of references holds each target once.
  const isSingle = !field.within && (!field.list || (field.kind === 'reference' && guess === POINT));
  const inIdOrder = isSingle && tests.some(isPoint);
  return { ids, inIdOrder, mayRepeat: !isSingle, scans: guess === SCAN, guess, settles, tail: tailOf(tests) };
}

function columnDriver(
  store: Store,
  type: EntityType,
  column: Column,
  tests: readonly Test[],
  settles: Condition,
): Driver {
  const all = everyRecord(store, type);
  const ids = sql`${all.ids} AND ${testsSql(store.dialect, plainOperand(raw(`x.${column}`)), tests)}`;
  const inIdOrder = column === 'id' || tests.some(isPoint);
  return { ...all, ids, inIdOrder, guess: guessFor(tests, column === 'id'), settles, tail: tailOf(tests) };
}

/** Turns a driver for the records at the far end of a reference into one for those at the near end. */
function across(store: Store, far: Driver, field: ReferenceField, kind: 'reference' | 'inverse'): Driver {
  const [known, wanted] = kind === 'reference' ? ['ref', 'entity'] : ['entity', 'ref'];
  const on = sql`x.attribute = ${store.catalog.attributeId(field)} AND x.${raw(known)} = f.id`;
  const ids = sql`SELECT x.${raw(wanted)} AS id FROM (${far.ids}) f ${store.dialect.lookUp(raw('attrium_values'), raw('x'), on)}`;
  const mayRepeat = far.mayRepeat || kind === 'inverse' || field.list || field.within !== undefined;
  return {
    ids,
    inIdOrder: false,
    mayRepeat,
    scans: far.scans,
    guess: Math.max(far.guess, POINT),
    tail: far.tail,
  };
}
