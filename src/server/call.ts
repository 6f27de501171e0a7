// Yoga's typings bring in the DOM's streams, which by themselves cannot be iterated.
/// <reference lib="dom.asynciterable" />
import type { GraphQLError } from 'graphql';
import { HttpError, statusOf } from './errors.ts';

/** Who is calling, as far as the headers say. */
export interface Credentials {
  /** `name` is in lower case. */
  header(name: string): string | undefined;
  /** A standard request, made on demand: only `authenticate` and the data routes need one. */
  request(): Request;
}

/** One HTTP request, whether it came from a socket or through `fetch`. */
export interface Call extends Credentials {
  readonly method: string;
  readonly path: string;
  /** Empty, or starting with `?`. */
  readonly search: string;
  /** Rejects as soon as the body is known to be over the limit. */
  text(): Promise<string>;
  /** `listener` runs once, when the response has ended or the client has gone; at once if that is past. */
  onClose(listener: () => void): void;
}

export interface Reply {
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body?: string | Uint8Array<ArrayBuffer> | AsyncIterable<Uint8Array>;
}

/** Never rejects. */
export type Respond = (call: Call) => Promise<Reply>;

export function isStream(body: Reply['body']): body is AsyncIterable<Uint8Array> {
  return typeof body === 'object' && !(body instanceof Uint8Array);
}

export function jsonReply(
  status: number,
  value: unknown,
  headers: Readonly<Record<string, string>> = {},
): Reply {
  return {
    status,
    headers: { 'content-type': 'application/json; charset=utf-8', ...headers },
    body: JSON.stringify(value),
  };
}

export function errorReply(error: GraphQLError): Reply {
  if (error instanceof HttpError) return jsonReply(error.status, { errors: [error] }, error.headers);
  const status = statusOf(error.extensions.code);
  return jsonReply(status, { errors: [error] }, status === 401 ? { 'www-authenticate': 'Bearer' } : {});
}
