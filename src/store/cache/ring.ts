/** An entry starts with its group and its id, as doubles. */
const [GROUP, ID, HEADER] = [0, 8, 16];
/** How many entries whose ids share a bucket can be found. */
const WAYS = 4;
const BYTES_A_BUCKET = 256;
const CACHE_LINE = 64;

/**
 * Entries by group and id in a fixed number of bytes, where each new one overwrites the oldest. It is outside the
 * JavaScript heap, where the garbage that a busy cache leaves would let the process grow to four times its size.
 */
export class Ring {
  readonly bytes: Buffer;
  readonly view: DataView;
  /** For each bucket, where its entries start, counted in bytes ever written. */
  private readonly starts: Float64Array;
  private written: number;
  /** What `prefetch` read, kept so that the compiler cannot drop the reads. */
  prefetched = 0;

  constructor(mostBytes: number) {
    this.starts = new Float64Array(Math.ceil(mostBytes / BYTES_A_BUCKET) * WAYS);
    this.bytes = Buffer.alloc(Math.max(mostBytes - this.starts.byteLength, HEADER));
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    // With two laps behind it, the 0 in an unused way is a place that has been overwritten.
    this.written = 2 * this.bytes.length;
  }

  /** Where the entry's content starts in `bytes`, or undefined. It stays there until the next `add`. */
  find(group: number, id: number): number | undefined {
    const way = this.wayOf(group, id);
    return way === undefined ? undefined : this.placeOf(this.starts[way] as number) + HEADER;
  }

  /**
   * Brings the entries into the processor's cache. `find` waits for memory twice for each id, whereas these reads
   * do not depend on each other and so wait together, which about halves the time to find a page.
   */
  prefetch(ids: readonly number[]): void {
    const { starts, bytes } = this;
    let sum = 0;
    for (const id of ids) sum += starts[this.firstWay(id)] as number;
    for (const id of ids) {
      const first = this.firstWay(id);
      for (let way = first; way < first + WAYS; way++) {
        const at = this.placeOf(starts[way] as number);
        sum += (bytes[at] as number) + (bytes[at + CACHE_LINE] ?? 0);
      }
    }
    this.prefetched = sum;
  }

  /** Replaces an entry, and gives the place for its content. Undefined if it could never fit. */
  add(group: number, id: number, length: number): number | undefined {
    const capacity = this.bytes.length;
    if (HEADER + length > capacity) return undefined;
    const way = this.wayOf(group, id) ?? this.oldestWay(id);
    const left = capacity - this.placeOf(this.written);
    if (HEADER + length > left) this.written += left;
    const at = this.placeOf(this.written);
    this.view.setFloat64(at + GROUP, group, true);
    this.view.setFloat64(at + ID, id, true);
    this.starts[way] = this.written;
    this.written += HEADER + length;
    return at + HEADER;
  }

  /** The remainder, without `%`, which is slow for doubles. */
  private placeOf(start: number): number {
    return start - Math.floor(start / this.bytes.length) * this.bytes.length;
  }

  private wayOf(group: number, id: number): number | undefined {
    const { view, starts } = this;
    const capacity = this.bytes.length;
    const first = this.firstWay(id);
    for (let way = first; way < first + WAYS; way++) {
      const start = starts[way] as number;
      if (start < this.written - capacity) continue;
      const at = this.placeOf(start);
      if (view.getFloat64(at + ID, true) === id && view.getFloat64(at + GROUP, true) === group) return way;
    }
    return undefined;
  }

  private oldestWay(id: number): number {
    const { starts } = this;
    const first = this.firstWay(id);
    let oldest = first;
    for (let way = first + 1; way < first + WAYS; way++) {
      if ((starts[way] as number) < (starts[oldest] as number)) oldest = way;
    }
    return oldest;
  }

  private firstWay(id: number): number {
    return (id % (this.starts.length / WAYS)) * WAYS;
  }
}
