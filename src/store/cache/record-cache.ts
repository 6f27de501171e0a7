import type { Selection, StoredRecord } from '../record.ts';
import { pack, stampAt, unpack } from './packing.ts';
import { Ring } from './ring.ts';

/** One good read says little about the next, which may be of another page. */
const WARM_STREAK = 16;

/**
 * Recently loaded records. One is only handed out for the stamp that it was loaded with, and the caller must
 * have just read that stamp from the database. So nothing is ever invalidated, in this process or in others.
 */
export class RecordCache {
  private ring: Ring | undefined;
  private readonly parts = new WeakMap<Selection, SelectionCache>();
  private groups = 0;

  constructor(private readonly bytes: number) {}

  of(selection: Selection): SelectionCache {
    let part = this.parts.get(selection);
    if (!part) {
      // Not before the first use, since each reload makes a cache.
      this.ring ??= new Ring(this.bytes);
      part = new SelectionCache(this.ring, selection, ++this.groups);
      this.parts.set(selection, part);
    }
    return part;
  }
}

/** The part of the cache that holds the records of one selection. */
export class SelectionCache {
  /** How many reads in a row have found most of their records here. */
  private streak = 0;

  constructor(
    private readonly ring: Ring,
    private readonly selection: Selection,
    private readonly group: number,
  ) {}

  get isWarm(): boolean {
    return this.streak >= WARM_STREAK;
  }

  get(id: number, stamp: number): StoredRecord | undefined {
    const { ring } = this;
    const at = ring.find(this.group, id);
    return at !== undefined && stampAt(ring, at) === stamp ? unpack(ring, at, this.selection, id) : undefined;
  }

  /** Speeds up the `get` of each. */
  prefetch(ids: readonly number[]): void {
    this.ring.prefetch(ids);
  }

  /** Whether it holds some state of the record, perhaps an old one. */
  holds(id: number): boolean {
    return this.ring.find(this.group, id) !== undefined;
  }

  keep(record: StoredRecord, stamp: number): void {
    pack(this.ring, this.group, record, stamp);
  }

  noteRead(hits: number, records: number): void {
    if (records > 0) this.streak = 2 * hits > records ? this.streak + 1 : 0;
  }
}
