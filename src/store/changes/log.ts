import type { Action } from '../../definition/hooks.ts';
import type { Database, InsertTarget, Transaction } from '../database.ts';
import { param, raw, sql } from '../sql.ts';

/** How long the log, and the copies of deleted records, are kept. */
export const RETENTION_MS = 5 * 60_000;

/** One action on some records of one type. */
export interface LoggedChange {
  readonly type: number;
  readonly action: Action;
  readonly ids: readonly number[];
}

/** How far the log has been read: the last id on SQLite, a snapshot on PostgreSQL. */
export type Bookmark = string | number;

const CHANGES: InsertTarget = {
  table: 'attrium_changes',
  columns: { at: 'bigint', type: 'integer', action: 'text', entities: 'text' },
};

/** Called last before the commit, while the records are locked, so each record's changes are logged in order. */
export function logChanges(transaction: Transaction, changes: readonly LoggedChange[]): void {
  const now = Date.now();
  transaction.sendRows(
    CHANGES,
    changes.map(({ type, action, ids }) => [now, type, action, JSON.stringify(ids)]),
  );
}

export async function currentBookmark(database: Database): Promise<Bookmark> {
  const [row] = await database.query<[Bookmark]>(
    database.dialect.name === 'sqlite'
      ? raw('SELECT coalesce(max(id), 0) FROM attrium_changes')
      : raw('SELECT pg_current_snapshot()::text'),
  );
  return row?.[0] ?? 0;
}

type LogRow = [Bookmark, number | null, Action, string];

/**
 * What was committed since the bookmark. On PostgreSQL ids are not committed in order, so reading past the
 * highest one would skip slow transactions; comparing snapshots misses none. A row from the future was
 * restored from another server.
 */
export async function readChanges(
  database: Database,
  since: Bookmark,
): Promise<{ changes: LoggedChange[]; bookmark: Bookmark }> {
  const snapshot = sql`${param(since)}::pg_snapshot`;
  const rows = await database.query<LogRow>(
    database.dialect.name === 'sqlite'
      ? sql`SELECT id, type, action, entities FROM attrium_changes WHERE id > ${param(since)} ORDER BY id`
      : sql`SELECT s.now, c.type, c.action, c.entities FROM (SELECT pg_current_snapshot()::text AS now) s
          LEFT JOIN attrium_changes c
          ON c.xid >= pg_snapshot_xmin(${snapshot}) AND NOT pg_visible_in_snapshot(c.xid, ${snapshot})
          AND c.xid < pg_snapshot_xmax(pg_current_snapshot()) ORDER BY c.id`,
  );
  const changes = rows.flatMap(([, type, action, ids]): LoggedChange[] =>
    type === null ? [] : [{ type, action, ids: JSON.parse(ids) }],
  );
  return { changes, bookmark: rows.at(-1)?.[0] ?? since };
}

/** Deletes what no listener can still need. */
export async function sweep(database: Database, now = Date.now()): Promise<void> {
  const expiry = param(now - RETENTION_MS);
  const expired = await database.query(sql`SELECT 1 FROM attrium_changes WHERE at < ${expiry} LIMIT 1`);
  if (expired.length === 0) return;
  await database.transaction(async (transaction) => {
    await transaction.query(sql`DELETE FROM attrium_changes WHERE at < ${expiry}`);
    await transaction.query(sql`DELETE FROM attrium_deleted_values WHERE deleted_at < ${expiry}`);
    await transaction.query(sql`DELETE FROM attrium_deleted_entities WHERE deleted_at < ${expiry}`);
  });
}
