/** A value and where it was found. */
export interface Sighting {
  readonly row: number;
  readonly text: string;
}

/** The values that the same readings can read, and on which the same ones agree. */
interface Kind extends Sighting {
  readonly results: readonly (string | undefined)[];
  count: number;
}

/** What one column shows about which of several readings is meant, such as day first or month first. */
export class Tally<Reading> {
  private readonly kinds = new Map<number, Kind>();

  constructor(
    readonly readings: readonly Reading[],
    private readonly read: (text: string, reading: Reading) => string | undefined,
  ) {}

  /** Says whether any reading can read the text. */
  add(text: string, row: number): boolean {
    const results = this.readings.map((reading) => this.read(text, reading));
    const pattern = results.reduce((sum, result) => sum * 8 + (result ? results.indexOf(result) + 1 : 0), 0);
    if (pattern === 0) return false;
    const kind = this.kinds.get(pattern);
    if (kind) kind.count++;
    else this.kinds.set(pattern, { row, text, results, count: 1 });
    return true;
  }

  /** The readings that read every value that any of them reads. */
  consistent(): Reading[] {
    return this.readings.filter((reading) => this.misses(reading) === 0);
  }

  misses(reading: Reading): number {
    const index = this.readings.indexOf(reading);
    return [...this.kinds.values()].reduce((sum, kind) => sum + (kind.results[index] ? 0 : kind.count), 0);
  }

  /** The first value to which two of these readings give different results. */
  dispute(among: readonly Reading[]): (Sighting & { meanings: Map<Reading, string> }) | undefined {
    for (const { row, text, results } of this.kinds.values()) {
      const meanings = new Map<Reading, string>();
      for (const reading of among) {
        const result = results[this.readings.indexOf(reading)];
        if (result) meanings.set(reading, result);
      }
      if (new Set(meanings.values()).size > 1) return { row, text, meanings };
    }
    return undefined;
  }
}
