import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Call } from '../call.ts';
import { HttpError } from '../errors.ts';
import { Body } from './body.ts';

/** The head of a request that came over a socket. */
export class NodeHead {
  readonly method: string;
  readonly path: string;
  readonly search: string;

  constructor(protected readonly incoming: IncomingMessage) {
    const { url = '/', method = 'GET' } = incoming;
    const mark = url.indexOf('?');
    this.method = method;
    this.path = mark < 0 ? url : url.slice(0, mark);
    this.search = mark < 0 ? '' : url.slice(mark);
  }

  header(name: string): string | undefined {
    return this.incoming.headers[name]?.toString();
  }

  request(): Request {
    const headers = Object.entries(this.incoming.headers).map(([name, value]): [string, string] => [
      name,
      `${value}`,
    ]);
    try {
      const url = new URL(this.path + this.search, `http://${this.header('host') ?? 'localhost'}`);
      return new Request(url, { method: this.method, headers });
    } catch {
      throw new HttpError(400, 'BAD_REQUEST', 'The method or the Host header of the request is not valid.');
    }
  }
}

export class NodeCall extends NodeHead implements Call {
  constructor(
    incoming: IncomingMessage,
    private readonly outgoing: ServerResponse,
    private readonly bodyBytes: number,
  ) {
    super(incoming);
  }

  text(): Promise<string> {
    const { incoming } = this;
    return new Promise((resolve, reject) => {
      const body = new Body(this.bodyBytes, incoming.headers['content-length']);
      const cutShort = () => reject(new HttpError(400, 'BAD_REQUEST', 'The request body was cut short.'));
      const fail = (error: unknown) => {
        incoming.removeAllListeners('data').off('end', end);
        reject(error);
      };
      const end = () => {
        try {
          resolve(body.text());
        } catch (error) {
          reject(error);
        }
      };
      if (incoming.destroyed) return cutShort();
      incoming.on('error', cutShort).on('end', end);
      incoming.on('data', (chunk: Buffer) => {
        try {
          body.add(chunk);
        } catch (error) {
          fail(error);
        }
      });
    });
  }

  onClose(listener: () => void): void {
    // A response that waits behind another on its connection hears nothing of the socket, so both are watched.
    const { outgoing } = this;
    const { socket } = this.incoming;
    const close = () => {
      outgoing.off('close', close);
      socket.off('close', close);
      listener();
    };
    outgoing.on('close', close);
    socket.on('close', close);
    if (outgoing.closed || socket.destroyed) close();
  }
}
