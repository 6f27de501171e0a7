import { setMaxListeners } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import type { ExecutionResult } from 'graphql';
import { AttriumError } from '../../errors/attrium-error.ts';
import type { OperationContext } from '../../schema/context.ts';
import { onExpiry } from '../auth/expiry.ts';
import { execute, openEvents } from '../execution/execute.ts';
import type { Inputs } from '../execution/execution.ts';
import type { Generation } from '../host.ts';
import type { Services } from '../services.ts';
import { whenAborted } from '../when-aborted.ts';
import type { Asker, Outcome } from './operations.ts';

/** Starts a subscription. Unless the client ends it or its source does, its last result is an error that says why. */
export async function subscribe(
  services: Services,
  generation: Generation,
  given: Inputs & { readonly context: OperationContext },
  asker: Asker,
): Promise<Outcome> {
  const ending = createEnding([generation.retired, services.closing], asker);
  const ended = ending.signal;
  const leave = () => ending.abort(new Left());
  const inputs = { ...given, context: { ...given.context, ended } };
  asker.onClose(leave);
  const events = await openEvents(inputs, services.limits);
  // A plugin's own subscription may ignore the signal, so its stream is not waited for.
  let interrupt: (reason: unknown) => void = () => {};
  services.metrics.countSubscriptions(1);
  whenAborted(ended, () => {
    services.metrics.countSubscriptions(-1);
    interrupt(ended.reason);
    Promise.resolve(events.return?.()).catch(() => {});
  });

  /** Under a lease of its own, so that no reload rewrites the values while they are read. */
  async function answer(rootValue: unknown): Promise<ExecutionResult> {
    const lease = await services.host.acquire();
    try {
      ended.throwIfAborted();
      const result = await execute({ ...inputs, rootValue }, services.limits);
      // The token may have expired meanwhile.
      ended.throwIfAborted();
      return result;
    } finally {
      lease.release();
    }
  }

  async function* results(): AsyncGenerator<ExecutionResult> {
    try {
      for (;;) {
        // SQLite answers without waiting, so a backlog of events would otherwise keep all requests out.
        await setImmediate();
        ended.throwIfAborted();
        const event = await new Promise<IteratorResult<unknown>>((resolve, reject) => {
          interrupt = reject;
          events.next().then(resolve, reject);
        });
        if (event.done) return;
        yield asker.trace.presentResult(await answer(event.value));
      }
    } catch (error) {
      if (!(error instanceof Left)) yield { errors: [asker.trace.present(error)] };
    } finally {
      leave();
    }
  }

  // A generator that is waiting for an event would put off `return` until one came.
  const stream = results();
  const finish = stream.return.bind(stream);
  stream.return = (value) => {
    leave();
    return finish(value);
  };
  return stream;
}

class Left extends AttriumError {
  constructor() {
    super('UNAVAILABLE', 'The subscriber has left.');
  }
}

/** Aborts with the first of `causes`, or when the token expires, and then lets go of them all. */
function createEnding(causes: readonly AbortSignal[], { caller }: Asker): AbortController {
  const ending = new AbortController();
  for (const cause of causes) {
    // Every open subscription listens.
    setMaxListeners(0, cause);
    whenAborted(
      ending.signal,
      whenAborted(cause, () => ending.abort(cause.reason)),
    );
  }
  whenAborted(
    ending.signal,
    onExpiry(caller, (error) => ending.abort(error)),
  );
  return ending;
}
