import { GraphQLError } from 'graphql';
import { getSSEProcessor, isAsyncIterable, type Plugin, YogaServer } from 'graphql-yoga';
import type { Call, Reply } from '../call.ts';
import { HttpError, methodNotAllowed, restate, statusOf } from '../errors.ts';
import { assertJsonFits } from '../graphql/json-size.ts';
import type { Asker, Outcome, RunOperation } from '../graphql/operations.ts';
import type { Services } from '../services.ts';
import type { Trace } from '../trace.ts';

/** A form cannot send these, and a script on another origin needs a preflight to. */
const SAFE_MEDIA_TYPE = /^application\/(json|graphql\+json|graphql)(;|$)/;
const TAKES_JSON = /\*\/\*|application\/(\*|json|graphql-response\+json)/i;
const TAKES_EVENTS = /\*\/\*|text\/(\*|event-stream)/i;

/** GraphQL over HTTP and SSE. Yoga speaks the protocol; the operation runs as it does for a WebSocket. */
export function createGraphQLRoute(services: Services, run: RunOperation) {
  // `createYoga` wraps this in an adapter that copies the context's descriptors for each request, at great cost.
  const yoga = new YogaServer<{ asker: Asker }, object>({
    plugins: [useOperations(run)],
    maskedErrors: { maskError: describeBadRequest },
    // These are done for every transport alike, or not at all.
    cors: false,
    graphiql: false,
    logging: false,
    maxRequestBodySize: false,
    multipart: false,
    parserAndValidationCache: false,
  });

  return async (call: Call, trace: Trace): Promise<Reply> => {
    const { method } = call;
    const accept = call.header('accept') || '*/*';
    const mediaType = call.header('content-type') ?? '';
    if (method === 'GET' && accept.includes('text/html')) {
      return (await import('./graphiql.ts')).answerGraphiQL(services.host);
    }
    assertSpeaksGraphQL(method, mediaType, accept);
    const caller = await services.identify(call);
    const body = method === 'POST' ? await call.text() : undefined;
    if (body && mediaType.includes('json')) assertJsonFits(body, services.limits);

    const asker: Asker = {
      caller,
      trace,
      onClose: (listener) => call.onClose(listener),
      assertAllowed: (kind) => assertAllowed(kind, method, accept),
    };
    const headers = { accept, 'content-type': mediaType };
    const request = new yoga.fetchAPI.Request(`http://localhost/graphql${body ? '' : call.search}`, {
      method,
      headers,
      body,
    });
    const response = await yoga.handle(request, { asker, waitUntil });
    const type = response.headers.get('content-type');
    if (!type) throw notAcceptable('Accept application/json in UTF-8.');
    if (response.headers.has('content-length') || !response.body) {
      const allow = response.status === 405 && { allow: 'POST' };
      return {
        status: response.status,
        headers: { 'content-type': type, ...allow },
        body: await response.text(),
      };
    }
    // The second header keeps nginx from holding events back.
    const streamHeaders = { 'content-type': type, 'x-accel-buffering': 'no' };
    return { status: response.status, headers: streamHeaders, body: response.body };
  };
}

/** Yoga's plugins could leave work running with it. None here does. */
const waitUntil = () => {};

const notAcceptable = (message: string) => new HttpError(406, 'BAD_REQUEST', message);

function assertSpeaksGraphQL(method: string, mediaType: string, accept: string): void {
  if (method !== 'GET' && method !== 'POST')
    throw methodNotAllowed('GraphQL takes GET and POST.', 'GET, POST');
  if (method === 'POST' && !SAFE_MEDIA_TYPE.test(mediaType)) {
    throw new HttpError(415, 'BAD_REQUEST', 'Send the request with Content-Type: application/json.');
  }
  if (!TAKES_JSON.test(accept) && !TAKES_EVENTS.test(accept)) {
    throw notAcceptable('Accept application/graphql-response+json, application/json or text/event-stream.');
  }
}

function assertAllowed(kind: string, method: string, accept: string): void {
  if (kind === 'mutation' && method === 'GET') throw methodNotAllowed('Send a mutation with POST.', 'POST');
  if (kind === 'subscription' && !TAKES_EVENTS.test(accept)) {
    throw notAcceptable('A subscription needs Accept: text/event-stream, or a WebSocket.');
  }
}

function useOperations(run: RunOperation): Plugin<object, { asker: Asker }> {
  const sendEvents = getSSEProcessor();
  return {
    onParams({ context, setParamsHandler }) {
      setParamsHandler(async ({ params }) => withStatus(await run(params, context.asker)));
    },
    onResultProcess({ result, serverContext, setResultProcessor }) {
      if (isAsyncIterable(result)) setResultProcessor(sendEvents, 'text/event-stream');
      else if ('errors' in result)
        for (const error of result.errors ?? []) serverContext.asker.trace.count(error);
    },
  };
}

/** Yoga takes the status from `extensions.http`. With `spec` it holds only where the protocol wants it to. */
function withStatus(outcome: Outcome): Outcome {
  if (isAsyncIterable(outcome) || 'data' in outcome) return outcome;
  const errors = outcome.errors?.map((error) => {
    const status = statusOf(error.extensions.code);
    const http = error instanceof HttpError ? { status: error.status } : { status, spec: status < 500 };
    return restate(error, error.message, { ...error.extensions, http });
  });
  return { errors };
}

/** Only errors in reading the request come here. Yoga's own for bad JSON would quote the whole body. */
function describeBadRequest(error: unknown): Error {
  const known = error instanceof GraphQLError && !error.extensions.originalError;
  if (known) return restate(error, error.message, error.extensions);
  return new GraphQLError('The request, or its variables, is not valid JSON.', {
    extensions: { code: 'BAD_REQUEST', http: { status: 400 } },
  });
}
