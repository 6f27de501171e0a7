import { type ExecutionArgs, GraphQLSchema, parse } from 'graphql';
import { CloseCode, makeServer, type WebSocket } from 'graphql-ws';
import { limitExceeded } from '../../data/budget.ts';
import { AttriumError } from '../../errors/attrium-error.ts';
import type { Credentials } from '../call.ts';
import { statusOf } from '../errors.ts';
import type { Outcome, Params, RunOperation } from '../graphql/operations.ts';
import type { Services } from '../services.ts';
import { Trace } from '../trace.ts';
import { whenAborted } from '../when-aborted.ts';

type ConnectionParams = Readonly<Record<string, unknown>> | undefined;

/** The graphql-ws protocol on one socket. */
export interface Conversation {
  receive(text: string): void;
  /** Calls back once every operation has sent its last message. */
  whenIdle(listener: () => void): void;
  /** The socket has closed. */
  end(): void;
}

/** graphql-ws wants to run operations itself. It is given these, with the finished outcome as the root value. */
const STAND_IN = { schema: new GraphQLSchema({}), document: parse('{ __typename }') };

export function converse(
  services: Services,
  run: RunOperation,
  head: Credentials,
  socket: Omit<WebSocket, 'onMessage'>,
): Conversation {
  const { socketOperations } = services.limits;
  const running = new Set<AbortController>();
  let onIdle: (() => void) | undefined;
  let handle: ((text: string) => Promise<void>) | undefined;
  let handling = 0;

  /** Each operation is authenticated anew, so a token that has expired is refused as it is over HTTP. */
  async function start(params: Params, connectionParams: ConnectionParams, trace: Trace): Promise<Outcome> {
    const operation = new AbortController();
    const close = () => {
      running.delete(operation);
      operation.abort();
    };
    try {
      if (running.add(operation).size > socketOperations) {
        throw limitExceeded(`This connection already has the limit of ${socketOperations} open operations.`);
      }
      services.closing.throwIfAborted();
      const caller = await services.identify(credentialsOf(head, connectionParams));
      const outcome = await run(params, {
        caller,
        trace,
        onClose: (listener) => whenAborted(operation.signal, listener),
      });
      if (Symbol.asyncIterator in outcome) return whenFinished(outcome, close);
      close();
      return outcome;
    } catch (error) {
      close();
      return { errors: [trace.present(error)] };
    }
  }

  const server = makeServer({
    execute: ({ rootValue }: ExecutionArgs) => rootValue as Outcome,
    async onSubscribe({ connectionParams }, _id, params) {
      const trace = new Trace(services);
      const outcome = await start(params, connectionParams, trace);
      const refusal = Symbol.asyncIterator in outcome || 'data' in outcome ? undefined : outcome.errors;
      trace.finish('websocket', 'GET', refusal ? statusOf(refusal[0]?.extensions.code) : 200, 'info');
      return refusal ?? { ...STAND_IN, rootValue: outcome };
    },
  });
  const onMessage: WebSocket['onMessage'] = (listener) => {
    handle = listener;
  };
  const closed = server.opened({ ...socket, onMessage }, undefined);

  return {
    receive(text) {
      if (!handle) return;
      handling++;
      handle(text)
        .catch((error: unknown) =>
          socket.close(
            CloseCode.InternalServerError,
            new Trace(services).present(error).message.slice(0, 100),
          ),
        )
        .finally(() => --handling === 0 && onIdle?.());
    },
    whenIdle(listener) {
      if (handling === 0) listener();
      else onIdle = listener;
    },
    end() {
      for (const operation of running) operation.abort();
      void closed();
    },
  };
}

function whenFinished<T>(stream: AsyncIterableIterator<T>, listener: () => void): AsyncIterableIterator<T> {
  return {
    async next() {
      const result = await stream.next();
      if (result.done) listener();
      return result;
    },
    async return() {
      listener();
      return (await stream.return?.()) ?? { done: true, value: undefined };
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

/** A browser cannot set headers on a WebSocket, so clients send theirs as connection parameters. */
function credentialsOf(head: Credentials, params: ConnectionParams): Credentials {
  const entries = [params, params?.headers].flatMap((holder) => Object.entries(holder ?? {}));
  const authorization = entries.find(([name]) => name.toLowerCase() === 'authorization')?.[1] ?? undefined;
  if (authorization === undefined) return head;
  if (typeof authorization !== 'string' || !/^[ -~]*$/.test(authorization)) {
    throw new AttriumError(
      'UNAUTHENTICATED',
      'The connection parameter "authorization" must read "Bearer <token>".',
    );
  }
  return {
    header: (name) => (name === 'authorization' ? authorization : head.header(name)),
    request() {
      const request = head.request();
      request.headers.set('authorization', authorization);
      return request;
    },
  };
}
