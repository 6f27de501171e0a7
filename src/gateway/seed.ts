import { SYSTEM } from '../data/callers.ts';
import type { DataLayer } from '../data/session.ts';
import type { PluginDefinition } from '../definition/plugin.ts';
import { claimSeed } from '../store/catalog/seeds.ts';
import type { Database } from '../store/database.ts';

class AlreadySeeded extends Error {}

/**
 * Runs a plugin's seed unless it has run on this database. The seed and the note that it has run are one
 * transaction, so replicas that start together seed once, and a seed that fails leaves nothing.
 */
export async function seedPlugin(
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
