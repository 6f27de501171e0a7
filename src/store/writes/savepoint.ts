import type { Transaction } from '../database.ts';
import { sql } from '../sql.ts';

/** Undoes the writes of `work`, and only those, if it fails. */
export async function withSavepoint<T>(
  transaction: Transaction,
  depth: number,
  work: () => Promise<T>,
): Promise<T> {
  await transaction.query(sql`SAVEPOINT s${depth}`);
  try {
    const result = await work();
    await transaction.query(sql`RELEASE SAVEPOINT s${depth}`);
    return result;
  } catch (error) {
    await transaction.query(sql`ROLLBACK TO SAVEPOINT s${depth}`);
    await transaction.query(sql`RELEASE SAVEPOINT s${depth}`);
    throw error;
  }
}
