import type { DataClient } from '../definition/data-client.ts';
import { createLogger } from '../server/logger.ts';
import type { ServerOptions } from '../server/options.ts';
import { createServer, readServerOptions, type Server } from '../server/server.ts';
import { createLeasingClient } from './data-client.ts';
import { openRuntime, type Runtime, type RuntimeOptions } from './runtime.ts';

export interface GatewayOptions
  extends ServerOptions,
    Pick<RuntimeOptions, 'plugins' | 'db' | 'watch' | 'seed' | 'federation'> {}

export interface Gateway extends Pick<Server, 'fetch' | 'listen'>, Pick<Runtime, 'reload'> {
  /** Reads and writes with system rights, through the same validation and hooks as GraphQL. */
  readonly data: DataClient;
  /** Ends subscriptions, waits for requests in flight, disposes of the plugins and closes the database. */
  close(): Promise<void>;
}

/** Migrates the database and loads the plugins. Nothing listens until `listen` is called. */
export async function createGateway(options: GatewayOptions = {}): Promise<Gateway> {
  return (await assembleGateway(options)).gateway;
}

export async function assembleGateway(
  options: GatewayOptions & Pick<RuntimeOptions, 'onStatement'>,
): Promise<{ gateway: Gateway; runtime: Runtime }> {
  const { limits } = readServerOptions(options);
  const { logger = createLogger() } = options;
  const runtime = await openRuntime({ ...options, logger, limits, statementTimeoutMs: limits.timeMs });
  const server = createServer(runtime, { ...options, logger });
  const gateway: Gateway = {
    fetch: server.fetch,
    listen: server.listen,
    reload: runtime.reload,
    data: createLeasingClient(runtime),
    close: () => server.close().finally(runtime.close),
  };
  return { gateway, runtime };
}
