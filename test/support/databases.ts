import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { inject } from 'vitest';

export const DATABASES = ['sqlite', 'postgres'] as const;

const cleanups: (() => unknown)[] = [];

/** Runs once the test file has finished, last in first out. */
export function afterFile(cleanup: () => unknown) {
  cleanups.push(cleanup);
}

export async function runCleanups() {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'attrium-test-'));
  afterFile(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

async function administer(statement: string) {
  const client = new pg.Client(inject('postgresUrl'));
  await client.connect();
  await client.query(statement).finally(() => client.end());
}

/** The location of a new, empty database, as `db` and `--db` take it. */
export async function emptyDatabase(kind: (typeof DATABASES)[number]) {
  if (kind === 'sqlite') return join(scratchFolder(), 'test.db');
  const name = `attrium_${randomUUID().replaceAll('-', '')}`;
  await administer(`CREATE DATABASE ${name}`);
  afterFile(() => administer(`DROP DATABASE ${name} WITH (FORCE)`));
  const url = new URL(inject('postgresUrl'));
  url.pathname = `/${name}`;
  return url.href;
}
