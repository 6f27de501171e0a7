import { type Selection, StoredRecord } from '../record.ts';
import type { Ring } from './ring.ts';

// A packed record is a header, a cell for each value, and one text that holds its slots, its owner and its strings.
// JSON would be simpler, but parsing it took a fifth of the time of a request.
const [STAMP, CREATED, UPDATED, VERSION, COUNT, TEXT_BYTES, CELLS] = [0, 8, 16, 24, 28, 30, 32];
/** A cell is a kind, and a double: the number, or how much of the text is the value's. */
const CELL = 9;
const [NUMBER, BOOLEAN, STRING, OTHER] = [0, 1, 2, 3];
/** One large record must not push out hundreds of others. */
const MOST_BYTES = 16_384;
/** Slots this high are surrogates, which UTF-8 cannot carry. */
const UNSAFE_SLOT = /[\uD800-\uDFFF]/;

export function pack(ring: Ring, group: number, record: StoredRecord, stamp: number): void {
  const cells = [record.owner ?? false, ...record.values];
  const texts = cells.map(textOf);
  const text = record.slots + texts.join('');
  const textBytes = Buffer.byteLength(text);
  const textStart = CELLS + cells.length * CELL;
  if (textStart + textBytes > MOST_BYTES || UNSAFE_SLOT.test(record.slots)) return;
  const at = ring.add(group, record.id, textStart + textBytes);
  if (at === undefined) return;
  const { view, bytes } = ring;
  view.setFloat64(at + STAMP, stamp, true);
  view.setFloat64(at + CREATED, record.createdAt, true);
  view.setFloat64(at + UPDATED, record.updatedAt, true);
  view.setInt32(at + VERSION, record.version, true);
  view.setUint16(at + COUNT, record.values.length, true);
  view.setUint16(at + TEXT_BYTES, textBytes, true);
  cells.forEach((value, index) => {
    const kind = kindOf(value);
    const cell = at + CELLS + index * CELL;
    view.setUint8(cell, kind);
    view.setFloat64(cell + 1, kind < STRING ? Number(value) : (texts[index] as string).length, true);
  });
  bytes.write(text, at + textStart);
}

export function stampAt({ view }: Ring, at: number): number {
  return view.getFloat64(at + STAMP, true);
}

export function unpack({ view, bytes }: Ring, at: number, selection: Selection, id: number): StoredRecord {
  const count = view.getUint16(at + COUNT, true);
  const textStart = at + CELLS + (count + 1) * CELL;
  const text = bytes.toString(undefined, textStart, textStart + view.getUint16(at + TEXT_BYTES, true));
  const values: unknown[] = new Array(count);
  let owner: string | null = null;
  for (let index = 0, next = count; index <= count; index++) {
    const cell = at + CELLS + index * CELL;
    const kind = view.getUint8(cell);
    const number = view.getFloat64(cell + 1, true);
    let value: unknown = kind === BOOLEAN ? number === 1 : number;
    if (kind >= STRING) {
      const part = text.slice(next, next + number);
      next += number;
      value = kind === STRING ? part : JSON.parse(part);
    }
    if (index > 0) values[index - 1] = value;
    else if (kind === STRING) owner = value as string;
  }
  const [createdAt, updatedAt] = [view.getFloat64(at + CREATED, true), view.getFloat64(at + UPDATED, true)];
  const version = view.getInt32(at + VERSION, true);
  return new StoredRecord(selection, id, version, createdAt, updatedAt, owner, text.slice(0, count), values);
}

function kindOf(value: unknown): number {
  if (typeof value === 'string') return STRING;
  if (typeof value === 'number') return NUMBER;
  return typeof value === 'boolean' ? BOOLEAN : OTHER;
}

function textOf(value: unknown): string {
  if (typeof value === 'string') return value;
  return typeof value === 'object' ? JSON.stringify(value) : '';
}
