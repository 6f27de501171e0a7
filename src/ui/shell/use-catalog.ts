import { useRef } from 'preact/hooks';
import { type Catalog, countTypes, loadPlugins, loadTypes } from '../api/catalog.ts';
import { useCounter, useLoad, useStable, useTicks } from '../controls/hooks.ts';

// No subscription tells of a new type, a plugin's problem or another type's count, so these are polled.
const CATALOG_INTERVAL_MS = 2000;
const COUNTS_INTERVAL_MS = 30_000;

/** What the sidebar shows. `recount` brings the open type's count up to date. */
export function useCatalog(token: string, openType: string) {
  const refusedToken = useRef<string | undefined>(undefined);
  async function load(): Promise<Catalog> {
    const isRefused = refusedToken.current === token;
    const [types, plugins] = await Promise.all([loadTypes(), isRefused ? undefined : loadPlugins()]);
    if (!plugins) refusedToken.current = token;
    return { types, plugins };
  }
  const { value, error, isStale, reload } = useLoad(load, token, useTicks(CATALOG_INTERVAL_MS));
  const catalog = useStable(isStale ? undefined : value, isStale ? '' : JSON.stringify(value));
  const types = catalog?.types ?? [];

  const counts = useRef(new Map<string, number>());
  async function count(some: typeof types) {
    for (const [name, total] of await countTypes(some)) counts.current.set(name, total);
  }
  const [changes, recount] = useCounter();
  const names = types.map(({ name }) => name).join();
  useLoad(() => count(types), `${token} ${names}`, useTicks(COUNTS_INTERVAL_MS));
  useLoad(() => count(types.filter(({ name }) => name === openType)), token, changes);

  return { catalog, counts: counts.current, error, reload, recount };
}
