import Big from 'big.js';

/** A number in a file that JavaScript would round, kept as it was written. */
export class ExactNumber {
  constructor(private readonly text: string) {}

  toString(): string {
    return this.text;
  }

  /** For messages and rejected rows. A number field reads the digits back from text. */
  toJSON(): string {
    return this.text;
  }
}

export function toNumber(text: string): number | ExactNumber {
  const number = Number(text);
  return Number.isFinite(number) && new Big(text).eq(number) ? number : new ExactNumber(text);
}

export function isNumber(value: unknown): value is number | ExactNumber {
  return typeof value === 'number' || value instanceof ExactNumber;
}
