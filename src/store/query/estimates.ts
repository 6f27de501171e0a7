import { LRUCache } from 'lru-cache';
import type { EntityType } from '../../model/model.ts';
import { join, raw, sql } from '../sql.ts';
import type { Store } from '../store.ts';
import { type Driver, everyRecord } from './drivers.ts';

const KEEP_MS = 10_000;
const LONGEST_KEPT = 2000;
/** Up to this many records, sorting them all is cheaper than planning. */
export const SMALL_TYPE = 1000;

/** What is known of the ranges that run to one end of an attribute's values. */
interface Tails {
  /** The furthest start from which the count reached its cap. */
  readonly crowded?: number;
  /** The nearest start from which it did not, and that count. */
  readonly sparse?: number;
  readonly count?: number;
}

/** Counts that guide the planner. They may be stale, which can cost time but never changes an answer. */
export class Estimates {
  private readonly counts = new LRUCache<string, number>({ max: 5000, ttl: KEEP_MS, ttlResolution: 100 });
  private readonly tails = new LRUCache<string, Tails>({ max: 1000, ttl: KEEP_MS, ttlResolution: 100 });

  /** After a bulk write, when they would all be wrong. */
  forget(): void {
    this.counts.clear();
    this.tails.clear();
  }

  /** The number of records of a small type; of a larger one, the span of its ids, which is found at once. */
  async size(store: Store, type: EntityType): Promise<number> {
    const known = this.counts.get(type.name);
    if (known !== undefined) return known;
    const { ids } = everyRecord(store, type);
    const end = (direction: string) =>
      sql`(SELECT u.id FROM (${ids}) u ORDER BY u.lead ${raw(direction)}, u.id ${raw(direction)} LIMIT 1)`;
    const [row] = await store.query<[number, number | null]>(
      sql`/* estimate */ SELECT (SELECT count(*) FROM (${ids} LIMIT ${SMALL_TYPE + 1}) u), ${end('DESC')} - ${end('ASC')} + 1`,
    );
    const [count = 0, span] = row ?? [];
    const size = count > SMALL_TYPE ? (span ?? count) : count;
    this.counts.set(type.name, size);
    return size;
  }

  /** How many records each driver yields, counting no further than `cap`. At most one statement. */
  async count(store: Store, drivers: readonly Driver[], cap: number): Promise<Map<Driver, number>> {
    const counts = new Map<Driver, number>();
    const unknown: Driver[] = [];
    for (const driver of drivers) {
      const known = this.recall(driver, cap);
      if (known === undefined) unknown.push(driver);
      else counts.set(driver, known);
    }
    if (unknown.length === 0) return counts;
    const columns = unknown.map(({ ids }) => sql`(SELECT count(*) FROM (${ids} LIMIT ${cap}) c)`);
    const [row = []] = await store.query<number[]>(sql`/* estimate */ SELECT ${join(columns)}`);
    unknown.forEach((driver, index) => {
      counts.set(driver, row[index] ?? cap);
      this.remember(driver, cap, row[index] ?? cap);
    });
    return counts;
  }

  /** Of two ranges that run to the same end, the one that starts further out has no more values than the other. */
  private recall(driver: Driver, cap: number): number | undefined {
    if (!driver.tail) return this.counts.get(keyOf(driver, cap));
    const start = startOf(driver.tail);
    const { crowded = -Infinity, sparse = Infinity, count } = this.tails.get(shapeOf(driver, cap)) ?? {};
    if (start <= crowded) return cap;
    return start >= sparse ? count : undefined;
  }

  private remember(driver: Driver, cap: number, count: number): void {
    if (!driver.tail) {
      const key = keyOf(driver, cap);
      if (key.length <= LONGEST_KEPT) this.counts.set(key, count);
      return;
    }
    const shape = shapeOf(driver, cap);
    const start = startOf(driver.tail);
    const learnt = count >= cap ? { crowded: start } : { sparse: start, count };
    this.tails.set(shape, { ...this.tails.get(shape), ...learnt }, { noUpdateTTL: true });
  }
}

const startOf = ({ key, upward }: NonNullable<Driver['tail']>) => (upward ? key : -key);
const shapeOf = (driver: Driver, cap: number) => `${cap} ${driver.ids.text}`;
const keyOf = (driver: Driver, cap: number) => shapeOf(driver, cap) + JSON.stringify(driver.ids.values);
