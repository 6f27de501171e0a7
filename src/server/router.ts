import { AttriumError } from '../errors/attrium-error.ts';
import { type Call, errorReply, jsonReply, type Reply, type Respond } from './call.ts';
import { methodNotAllowed } from './errors.ts';
import type { RunOperation } from './graphql/operations.ts';
import { answerData } from './routes/data.ts';
import { createGraphQLRoute } from './routes/graphql.ts';
import { answerGrid } from './routes/grid.ts';
import type { Services } from './services.ts';
import { Trace } from './trace.ts';

interface Route {
  /** Its label in logs and metrics. */
  readonly name: string;
  /** Probes and page assets would drown the rest of the log. */
  readonly level: 'info' | 'debug';
  answer(call: Call, trace: Trace): Reply | Promise<Reply>;
}

export function isGraphQLPath(path: string): boolean {
  return path === '/graphql' || path === '/graphql/';
}

/** What every request passes through: its id, the origin check, masking, the log and the metrics. */
export function createRouter(services: Services, run: RunOperation): Respond {
  const routeFor = createRoutes(services, run);

  return async (call) => {
    const trace = new Trace(services, call.header('x-request-id'));
    const route = routeFor(call.path);
    let cors: ReturnType<Services['checkOrigin']>;
    let reply: Reply;
    try {
      cors = services.checkOrigin(call);
      if (route.name !== 'health') services.closing.throwIfAborted();
      reply = cors && call.method === 'OPTIONS' ? preflight(call) : await route.answer(call, trace);
    } catch (error) {
      reply = errorReply(trace.present(error));
    }
    const { headers } = reply;
    headers['x-request-id'] = trace.id;
    headers['x-content-type-options'] = 'nosniff';
    // An answer depends on who asked, and from where.
    headers['cache-control'] ??= 'no-store';
    if (cors) Object.assign(headers, cors);
    trace.finish(route.name, call.method, reply.status, route.level);
    return reply;
  };
}

function createRoutes(services: Services, run: RunOperation): (path: string) => Route {
  const { host, metrics } = services;
  const graphql: Route = { name: 'graphql', level: 'info', answer: createGraphQLRoute(services, run) };
  const data: Route = {
    name: 'data',
    level: 'info',
    answer: (call, trace) => answerData(services, call, trace),
  };
  const unknown: Route = { name: 'unknown', level: 'info', answer: notFound };
  const grid = readOnly('grid', async (call) => (await answerGrid(call.path)) ?? notFound());
  const probes = [
    readOnly('health', () => jsonReply(200, { status: 'ok' })),
    readOnly('ready', () => host.ping().then(() => jsonReply(200, { status: 'ok' }), notReady)),
    readOnly('metrics', async () => ({
      status: 200,
      headers: { 'content-type': metrics.contentType },
      body: await metrics.render(),
    })),
  ];

  return (path) => {
    if (isGraphQLPath(path)) return graphql;
    if (/^\/data(\/|$)/.test(path)) return data;
    if (/^\/($|index\.html$|licenses\.md$|assets\/)/.test(path)) return grid;
    return probes.find(({ name }) => path === `/${name}`) ?? unknown;
  };
}

function readOnly(name: string, answer: (call: Call) => Reply | Promise<Reply>): Route {
  return {
    name,
    level: 'debug',
    answer(call) {
      if (call.method === 'GET' || call.method === 'HEAD') return answer(call);
      throw methodNotAllowed('This route takes only GET. GraphQL is served at /graphql.', 'GET, HEAD');
    },
  };
}

function notFound(): never {
  throw new AttriumError('NOT_FOUND', 'There is no such route. Try /, /graphql or /data/<Type>.');
}

function notReady(error: unknown): never {
  throw error instanceof AttriumError && error.code === 'UNAVAILABLE'
    ? error
    : Object.assign(new AttriumError('UNAVAILABLE', 'The gateway is not ready.'), { cause: error });
}

function preflight(call: Call): Reply {
  return {
    status: 204,
    headers: {
      'access-control-allow-methods': 'GET, POST',
      'access-control-allow-headers': call.header('access-control-request-headers') ?? '',
      'access-control-max-age': '600',
    },
  };
}
