import { readdirSync } from 'node:fs';
import type { Knex } from 'knex';
import { SetupError } from '../errors/setup-error.ts';

const FOLDER = new URL('../../migrations/', import.meta.url);
const TABLE = 'attrium_migrations';

const known = (): string[] =>
  readdirSync(FOLDER)
    .filter((name) => name.endsWith('.js'))
    .sort();

const migrationSource: Knex.MigrationSource<string> = {
  getMigrations: async () => known(),
  getMigrationName: (name) => name,
  getMigration: (name) => import(new URL(name, FOLDER).href),
};

/** Brings the tables up to date. `lock` is a statement that keeps other processes out until the commit. */
export async function migrate(knex: Knex, lock: string): Promise<void> {
  if (await isCurrent(knex)) return;
  await knex.transaction(async (transaction) => {
    await transaction.raw(lock);
    await transaction.migrate.latest({ migrationSource, tableName: TABLE });
  });
}

async function isCurrent(knex: Knex): Promise<boolean> {
  if (!(await knex.schema.hasTable(TABLE))) return false;
  const applied: string[] = await knex(TABLE).pluck('name');
  const names = known();
  const unknown = applied.find((name) => !names.includes(name));
  if (unknown === undefined) return applied.length === names.length;
  throw new SetupError(
    `The database was written by a newer release of Attrium (migration ${unknown}). Upgrade Attrium to open it.`,
  );
}

/** Knex would print these itself, with stacks; each is also thrown, and reported from there. */
export const SILENT: Knex.Logger = { warn() {}, error() {}, deprecate() {}, debug() {} };
