import type { EntityType } from '../../model/model.ts';
import { logChanges } from '../../store/changes/log.ts';
import { assertInTime } from '../../store/failures.ts';
import type { WritableStore } from '../../store/writes/entities.ts';
import { withSavepoint } from '../../store/writes/savepoint.ts';
import { Budget } from '../budget.ts';
import type { Scope } from '../scope.ts';
import { Unit } from './unit.ts';

/** After a write of this many records, the planner's counts are no longer worth keeping. */
const MANY_RECORDS = 500;

export interface WriteScope extends Scope {
  readonly unit: Unit;
  readonly store: WritableStore;
}

type Work<T> = (scope: WriteScope) => Promise<T>;

const within = (scope: Scope, unit: Unit) => scope.derive({ unit }) as WriteScope;

/** All of `work` or none of it. `guarded` is for work that might catch the failure of one of its writes. */
export function inTransaction<T>(scope: Scope, guarded: boolean, work: Work<T>): Promise<T> {
  const { unit } = scope;
  if (!unit) return outermost(scope, guarded, work);
  if (unit.guarded) return inSavepoint(scope, unit, guarded, work);
  return guarded ? whileGuarded(scope as WriteScope, work) : work(scope as WriteScope);
}

/** Runs part of a write, such as a hook, in which each further write takes a savepoint. */
export async function whileGuarded<T>(scope: WriteScope, work: Work<T>): Promise<T> {
  const inner = new Unit(scope.unit.transaction, scope.unit.depth, true);
  const result = await work(within(scope, inner));
  // A write that nobody awaited still belongs to this part.
  await inner.turns.take(() => scope.unit.absorb(inner));
  return result;
}

function inSavepoint<T>(scope: Scope, outer: Unit, guarded: boolean, work: Work<T>): Promise<T> {
  return outer.turns.take(async () => {
    const unit = new Unit(outer.transaction, outer.depth + 1, false);
    const result = await withSavepoint(unit.transaction, unit.depth, () =>
      inTransaction(within(scope, unit), guarded, work),
    );
    outer.absorb(unit);
    return result;
  });
}

async function outermost<T>(scope: Scope, guarded: boolean, work: Work<T>): Promise<T> {
  const { database, estimates } = scope.env;
  const { unit, result } = await database.transaction(async (transaction) => {
    const unit = new Unit(transaction, 0, false);
    const result = await inTransaction(within(scope, unit), guarded, work);
    assertInTime(scope.budget.deadline);
    logChanges(transaction, unit.changes);
    return { unit, result };
  });
  if (unit.changes.reduce((count, { ids }) => count + ids.length, 0) >= MANY_RECORDS) estimates.forget();
  if (unit.afterCommit.length > 0) await runAfterCommit(scope, unit);
  return result;
}

/** The write is stored, so a failure here is for the log and not for the caller. */
async function runAfterCommit(scope: Scope, { afterCommit }: Unit): Promise<void> {
  const { limits, onError } = scope.env;
  const renewed = scope.derive({ budget: new Budget(limits, scope.budget.unlimited) });
  for (const hook of afterCommit) await hook(renewed).catch(onError);
}

export function assertWritable({ env, unit }: WriteScope, type: EntityType): Promise<void> {
  env.catalog.assertReadable(type);
  return env.catalog.assertWritable(type, unit.transaction);
}
