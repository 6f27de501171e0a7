import { AttriumError } from '../errors/attrium-error.ts';
import type { DataLimits } from './limits.ts';

export function limitExceeded(message: string): AttriumError {
  return new AttriumError('LIMIT_EXCEEDED', message);
}

/** Stands for no limit where SQL needs a number. */
const UNLIMITED = 2 ** 40;

/** What one request has left of its time and its records. */
export class Budget {
  deadline: number | undefined;
  recordsLeft = UNLIMITED;
  readonly bulkSize: number;

  constructor(
    private readonly limits: DataLimits,
    readonly unlimited: boolean,
  ) {
    this.bulkSize = unlimited ? UNLIMITED : limits.bulkSize;
    this.renew();
  }

  renew(): void {
    if (this.unlimited) return;
    this.deadline = performance.now() + this.limits.timeMs;
    this.recordsLeft = Math.min(this.limits.records, UNLIMITED);
  }

  spend(records: number): void {
    if (this.unlimited) return;
    this.recordsLeft -= records;
    if (this.recordsLeft >= 0) return;
    throw limitExceeded(`A request may load at most ${this.limits.records} records. Ask for smaller pages.`);
  }

  assertBulk(records: number): void {
    if (records <= this.bulkSize) return;
    throw limitExceeded(`One write may touch at most ${this.bulkSize} records. Split it into several.`);
  }
}
