import { type ExecutionResult, execute, GraphQLError, getOperationAST, OperationTypeNode } from 'graphql';
import type { Caller } from '../../definition/context.ts';
import { quote } from '../../errors/wording.ts';
import type { OperationContext } from '../../schema/context.ts';
import type { Generation } from '../host.ts';
import type { Services } from '../services.ts';
import type { Trace } from '../trace.ts';
import { createDocumentReader, type ReadDocument } from './documents.ts';
import { subscribe } from './subscribe.ts';
import { prepareVariables } from './variables.ts';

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
  const readers = new WeakMap<Generation, ReadDocument>();

  function readDocument(generation: Generation, query: string) {
    const read = readers.get(generation) ?? createDocumentReader(generation.schema, limits);
    readers.set(generation, read);
    return read(query);
  }

  function start(generation: Generation, params: Params, asker: Asker): Outcome | Promise<Outcome> {
    const { query = '', variables: variableValues, operationName } = params;
    const document = readDocument(generation, query);
    if (Array.isArray(document)) return { errors: document };
    const operation = getOperationAST(document, operationName);
    if (!operation) throw unknownOperation(operationName);
    const kind = operation.operation;
    asker.trace.operation = operation.name
      ? `${kind} ${operation.name.value.slice(0, LONGEST_LOGGED_NAME)}`
      : kind;
    asker.assertAllowed?.(kind);
    prepareVariables(variableValues, limits);
    const session = generation.openSession(asker.caller);
    const contextValue: OperationContext = { session, plugins: host.plugins, ended: closing };
    const args = { schema: generation.schema, document, operationName, variableValues, contextValue };
    return kind === OperationTypeNode.SUBSCRIPTION
      ? subscribe(services, generation, args, asker)
      : execute(args);
  }

  return async (params, asker) => {
    try {
      const acquired = host.acquire();
      const lease = acquired instanceof Promise ? await acquired : acquired;
      try {
        const outcome = await start(lease.generation, params, asker);
        return Symbol.asyncIterator in outcome ? outcome : asker.trace.presentResult(outcome);
      } finally {
        lease.release();
      }
    } catch (error) {
      return { errors: [asker.trace.present(error)] };
    }
  };
}

function unknownOperation(name: string | null | undefined): GraphQLError {
  const message = name
    ? `The query has no operation named ${quote(name)}.`
    : 'The query has several operations. Say which to run in operationName.';
  return new GraphQLError(message, { extensions: { code: 'BAD_REQUEST' } });
}
