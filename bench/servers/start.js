import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../setup/free-port.js';
import { BENCH, CLI } from '../setup/paths.js';
import { createClient } from './client.js';
import { launch } from './launch.js';

export const TITLES = {
  postgraphile: 'PostGraphile',
  handwritten: 'Hand-written',
  postgres: 'Attrium, PostgreSQL',
  sqlite: 'Attrium, SQLite',
  'postgres-uncached': 'PostgreSQL, no cache',
  'sqlite-uncached': 'SQLite, no cache',
};

export const NO_CACHE = { flags: ['--max-cache-bytes', '0'] };

const PATIENCE_MS = 60_000;

/** `attrium serve`, as a user would start it. Resolves once it has answered `firstQuery`. */
export async function startAttrium(db, plugins, { flags = [], ...options } = {}) {
  const port = await freePort();
  return serve(
    [CLI, 'serve', '--port', String(port), '--plugins', plugins, '--db', db, ...flags],
    port,
    options,
  );
}

export async function startPeer(name, url) {
  const port = await freePort();
  return serve([join(BENCH, `peers/${name}.js`), String(port), url], port, {});
}

async function serve(args, port, { firstQuery = '{ __typename }', ...options }) {
  const client = createClient(port);
  const child = launch(args, options);

  /** Repeats a query until it succeeds and `accept` takes its data. */
  async function waitFor(query, accept = () => true) {
    const deadline = performance.now() + PATIENCE_MS;
    let last;
    while (child.isRunning() && performance.now() < deadline) {
      last = await client.query({ query }).catch((error) => error);
      if (!(last instanceof Error) && accept(last)) return last;
      await sleep(10);
    }
    throw child.failure(
      `never gave the awaited answer to ${query} (${last?.message ?? JSON.stringify(last)})`,
    );
  }

  await waitFor(firstQuery);
  return { ...child, ...client, port, waitFor, startupMs: performance.now() - child.started };
}
