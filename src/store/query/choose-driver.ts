import type { EntityType } from '../../model/model.ts';
import type { Store } from '../store.ts';
import { and, type Condition, conjuncts } from './condition.ts';
import { type Driver, driversIn, everyRecord, type Options, optionsFor, TINY, unite } from './drivers.ts';
import { SMALL_TYPE } from './estimates.ts';

const MOST_DRIVERS = 64;

export interface Choice {
  readonly driver: Driver;
  /** What is left to ask of each record that the driver yields. */
  readonly rest: Condition;
  /** So few records that it is quicker to sort them all than to walk an index for the first ones. */
  readonly isFew: boolean;
  /** About how many records the driver yields, if they were counted. */
  readonly size?: number;
}

interface Sized {
  readonly driver: Driver;
  readonly size: number;
}

/**
 * The smallest driver for a filter, when `wanted` records are needed. With m matches among N records, a walk
 * in order reads about wanted × N / m of them and sorting the matches reads m. The two meet at the square
 * root of wanted × N, so no driver has to be counted further than that.
 */
export async function chooseDriver(
  store: Store,
  type: EntityType,
  where: Condition,
  wanted: number,
): Promise<Choice> {
  const options = optionsFor(store, type, where);
  const choose = (driver: Driver, isFew: boolean): Choice => {
    const rest = driver.settles ? and(conjuncts(where).filter((part) => part !== driver.settles)) : where;
    return { driver, rest, isFew };
  };
  const likeliest = options && smallest(options, (driver) => 1000 ** driver.guess).driver;
  if (likeliest?.guess === TINY) return choose(likeliest, true);

  const size = await store.estimates.size(store, type);
  const isSmall = size <= SMALL_TYPE;
  if (!options || !likeliest) return choose(everyRecord(store, type), isSmall);
  if (isSmall) return choose(likeliest, true);

  // A power of two, so that page sizes that are alike share their counts.
  const cap = 2 ** Math.round(Math.log2(Math.min(size, wanted) * size) / 2);
  const counted = driversIn(options).filter((driver) => likeliest.scans || !driver.scans);
  const counts = await store.estimates.count(store, counted.slice(0, MOST_DRIVERS), cap);
  // Between equal counts, the better guess wins.
  const best = smallest(options, (driver) => (counts.get(driver) ?? cap) + driver.guess / 100);
  return { ...choose(best.driver, best.size < cap), size: best.size };
}

function smallest(options: Options, sizeOf: (driver: Driver) => number): Sized {
  if ('ids' in options) return { driver: options, size: sizeOf(options) };
  if ('either' in options) {
    return options.either.map((part) => smallest(part, sizeOf)).reduce((a, b) => (b.size < a.size ? b : a));
  }
  const parts = options.all.map((part) => smallest(part, sizeOf));
  return {
    driver: unite(parts.map((part) => part.driver)),
    size: parts.reduce((sum, part) => sum + part.size, 0),
  };
}
