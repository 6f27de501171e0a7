import { type ExecutionResult, OperationTypeNode } from 'graphql';
import type { Caller } from '../../definition/context.ts';
import type { OperationContext } from '../../schema/context.ts';
import { execute } from '../execution/execute.ts';
import { readVariables } from '../execution/variables.ts';
import type { Generation, Lease } from '../host.ts';
import type { Services } from '../services.ts';
import type { Trace } from '../trace.ts';
import { createOperationReader, type ReadOperation } from './documents.ts';
import { subscribe } from './subscribe.ts';

export interface Params {
  readonly query?: string;
  readonly variables?: Readonly<Record<string, unknown>> | null;
  readonly operationName?: string | null;
}

/** The client of one operation. */
export interface Asker {
  readonly caller: Caller;
  readonly trace: Trace;
  /** `listener` runs once the client no longer listens; at once if that is past. */
  onClose(listener: () => void): void;
  /** Throws if the transport cannot carry this kind of operation. */
  assertAllowed?(kind: OperationTypeNode): void;
}

/** A result without `data` is a request that was refused as a whole. */
export type Outcome = ExecutionResult | AsyncIterableIterator<ExecutionResult>;

/** Never rejects. Its errors are fit for the client to see. */
export type RunOperation = (params: Params, asker: Asker) => Promise<Outcome>;

const LONGEST_LOGGED_NAME = 100;

/** The one way from any transport to the schema, so that all have the same limits and the same errors. */
export function createOperationRunner(services: Services): RunOperation {
  const { host, limits, closing } = services;
  const readers = new WeakMap<Generation, ReadOperation>();

  function readerFor(generation: Generation): ReadOperation {
    let read = readers.get(generation);
    if (!read) {
      read = createOperationReader(generation.schema, limits);
      readers.set(generation, read);
    }
    return read;
  }

  async function run(generation: Generation, params: Params, asker: Asker): Promise<Outcome> {
    const { query = '', operationName } = params;
    const { trace, caller } = asker;
    const operation = readerFor(generation)(query, operationName);
    if (Array.isArray(operation)) return trace.presentResult({ errors: operation });
    const { kind, node } = operation;
    trace.operation = node.name ? `${kind} ${node.name.value.slice(0, LONGEST_LOGGED_NAME)}` : kind;
    asker.assertAllowed?.(kind);
    const variables = readVariables(operation.parameters, params.variables ?? {}, limits);
    const context: OperationContext = {
      session: generation.openSession(caller),
      plugins: host.plugins,
      ended: closing,
    };
    const inputs = { operation, variables, context };
    try {
      if (kind === OperationTypeNode.SUBSCRIPTION)
        return await subscribe(services, generation, inputs, asker);
      return trace.presentResult(await execute(inputs, limits));
    } finally {
      operation.forgetPlansOver(query.length);
    }
  }

  return async (params, asker) => {
    let lease: Lease | undefined;
    try {
      lease = await host.acquire();
      return await run(lease.generation, params, asker);
    } catch (error) {
      return { errors: [asker.trace.present(error)] };
    } finally {
      lease?.release();
    }
  };
}
