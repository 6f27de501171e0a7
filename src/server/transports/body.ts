import { isUtf8 } from 'node:buffer';
import { bodyTooLarge, HttpError } from '../errors.ts';

/** Gathers a request body, refusing it as soon as it is known to be too large. */
export class Body {
  private readonly chunks: Uint8Array[] = [];
  private size = 0;

  constructor(
    private readonly mostBytes: number,
    declaredLength: string | undefined,
  ) {
    if (Number(declaredLength) > mostBytes) throw bodyTooLarge(mostBytes);
  }

  add(chunk: Uint8Array): void {
    this.size += chunk.length;
    if (this.size > this.mostBytes) throw bodyTooLarge(this.mostBytes);
    this.chunks.push(chunk);
  }

  /** Decoding other bytes leniently would store replacement characters in place of someone's text. */
  text(): string {
    const bytes = Buffer.concat(this.chunks.splice(0), this.size);
    if (!isUtf8(bytes)) throw new HttpError(400, 'BAD_REQUEST', 'The request body is not valid UTF-8.');
    const text = bytes.toString();
    return text.startsWith('\uFEFF') ? text.slice(1) : text;
  }
}
