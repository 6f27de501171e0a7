import { vi } from 'vitest';
import { startGateway } from './gateway.ts';

/** A plugin `shop` with one type, `Part`. */
export function shop(fields, { part = {}, types = {}, ...rest } = {}) {
  return { name: 'shop', types: { Part: { fields, ...part }, ...types }, ...rest };
}

/** Waits for a condition that another process, or a watcher, will bring about. */
export function eventually(assertion) {
  return vi.waitFor(assertion, { timeout: 20_000, interval: 20 });
}

/** A gateway whose plugins a test can replace while it runs. `initial` is a list, or a folder to reload. */
export async function startChanging(kind, initial, options = {}) {
  const plugins = typeof initial === 'string' ? initial : [...initial];
  const logged = { warn: [], error: [] };
  const logger = {
    debug() {},
    info() {},
    warn: (_, message) => logged.warn.push(message),
    error: (_, message) => logged.error.push(message),
  };
  const gateway = await startGateway(kind, plugins, { logger, allowProblems: true, ...options });
  const status = async () => (await gateway.query('{ _plugins { name loaded problems } }'))._plugins;
  const problems = async () => (await status()).flatMap((plugin) => plugin.problems);
  return {
    ...gateway,
    logged,
    status,
    problems,
    /** Reloads with these plugins, and gives their problems. */
    async load(...next) {
      plugins.splice(0, Infinity, ...next);
      await gateway.reload();
      return problems();
    },
    /** The nodes of `parts`. */
    async parts(selection, args = '') {
      return (await gateway.query(`{ parts${args && `(${args})`} { nodes { ${selection} } } }`)).parts.nodes;
    },
    async put(manifest, dryRun = false) {
      const source =
        'mutation ($m: JSON!, $d: Boolean) { _putPlugin(manifest: $m, dryRun: $d) { applied changes } }';
      return (await gateway.query(source, { m: manifest, d: dryRun }))._putPlugin;
    },
    async remove(name) {
      const source = 'mutation ($name: String!) { _removePlugin(name: $name) { applied changes } }';
      return (await gateway.query(source, { name }))._removePlugin;
    },
  };
}

/** A gateway whose `Part` has these fields and records. */
export async function startShop(kind, fields, records, rest = {}) {
  const gateway = await startChanging(kind, [shop(fields, rest)], { allowProblems: false });
  const ids = (await gateway.data.createMany('Part', records)).map(({ id }) => id);
  return { ...gateway, ids };
}
