import type { ServerResponse } from 'node:http';
import { type Call, isStream, type Reply } from '../call.ts';
import type { Services } from '../services.ts';
import { dropAfterStall } from './stall.ts';

/** A larger body goes out in pieces of this size, so that a slow client can be told from a stalled one. */
const PIECE = 256 * 1024;

export function sendReply(services: Services, call: Call, outgoing: ServerResponse, reply: Reply): void {
  const { status, headers, body = '' } = reply;
  if (services.closing.aborted) headers.connection = 'close';
  if (!isStream(body) && status !== 204) headers['content-length'] = String(Buffer.byteLength(body));
  outgoing.writeHead(status, headers);
  if (!isStream(body) && body.length <= PIECE) return void outgoing.end(body);
  // Without its last chunk, a client can tell a broken download from a short one.
  pour(services, call, outgoing, isStream(body) ? body : pieces(body)).catch(() => outgoing.destroy());
}

async function* pieces(body: string | Uint8Array): AsyncGenerator<Uint8Array> {
  const bytes = typeof body === 'string' ? Buffer.from(body) : body;
  for (let start = 0; start < bytes.length; start += PIECE) yield bytes.subarray(start, start + PIECE);
}

/** Takes the next chunk only when the client has read the last. */
async function pour(
  services: Services,
  call: Call,
  outgoing: ServerResponse,
  body: AsyncIterable<Uint8Array>,
): Promise<void> {
  let isOpen = true;
  let resume = () => {};
  call.onClose(() => {
    isOpen = false;
    resume();
  });
  outgoing.on('drain', () => resume());
  for await (const chunk of body) {
    if (!isOpen || call.method === 'HEAD') break;
    if (outgoing.write(chunk)) continue;
    const stall = dropAfterStall(services, () => outgoing.destroy());
    await new Promise<void>((resolve) => {
      resume = resolve;
    });
    clearTimeout(stall);
    if (!isOpen) break;
  }
  outgoing.end();
}
