import type { Problem } from '../definition/problem.ts';
import { buildModel } from './build-model.ts';
import type { SourcedPlugin } from './report.ts';

/** The mistakes that remain in a plugin once those in its shape are set aside, so that all are told at once. */
export function problemsInDraft(draft: SourcedPlugin, others: readonly SourcedPlugin[]): Problem[] {
  // An earlier version of the same plugin may be among the others.
  const rest = others.filter(({ definition }) => definition.name !== draft.definition.name);
  return buildModel([...rest, draft]).problems.filter(({ plugin }) => plugin === draft.definition.name);
}
