import { SYSTEM } from '../data/callers.ts';
import type { DataLayer } from '../data/session.ts';
import type { PluginDefinition } from '../definition/plugin.ts';
import { claimSeed, readSeeded } from '../store/catalog/seeds.ts';
import type { Database } from '../store/database.ts';
import type { Parts } from './generations.ts';
import type { PluginNote } from './status.ts';

class AlreadySeeded extends Error {}

/** Runs the seeds in load order, and gives a problem for each plugin whose seed failed. */
export async function seedPlugins(
  { catalog, editions }: Parts,
  database: Database,
  openData: (database: Database) => DataLayer,
): Promise<PluginNote[]> {
  const seeded = await readSeeded(database);
  const failures: PluginNote[] = [];
  for (const { name, source } of catalog.binding.model.plugins) {
    const definition = editions.find((edition) => edition.definition.name === name)?.definition;
    if (!definition?.seed || seeded.has(name)) continue;
    await seedPlugin(definition, database, openData).catch((error: Error | undefined) => {
      failures.push({ plugin: name, message: `${source}: its seed failed: ${error?.message ?? error}` });
    });
  }
  return failures;
}

/**
 * Runs a plugin's seed unless it has run on this database. The seed and the note that it has run are one
 * transaction, so replicas that start together seed once, and a seed that fails leaves nothing.
 */
async function seedPlugin(
  definition: PluginDefinition,
  database: Database,
  openData: (database: Database) => DataLayer,
): Promise<void> {
  let committed = false;
  const claiming: Database = {
    dialect: database.dialect,
    knex: database.knex,
    query: (statement, deadline) => database.query(statement, deadline),
    close: () => database.close(),
    async transaction(work, options) {
      const result = await database.transaction(async (transaction) => {
        // Later transactions are those of afterCommit hooks.
        if (!committed && !(await claimSeed(transaction, definition.name))) throw new AlreadySeeded();
        return work(transaction);
      }, options);
      committed = true;
      return result;
    },
  };
  try {
    const session = openData(claiming).openSession(SYSTEM, { unlimited: true });
    await session.transaction(async ({ context }) => definition.seed?.(context));
  } catch (error) {
    if (!(error instanceof AlreadySeeded)) throw error;
  }
}
