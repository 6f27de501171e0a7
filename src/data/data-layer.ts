import { Estimates } from '../store/query/estimates.ts';
import { Policy } from './access/policy.ts';
import { Budget } from './budget.ts';
import { DataSession } from './data-session.ts';
import { Shapes } from './reads/shapes.ts';
import type { DataLayerOptions, Environment } from './scope.ts';
import { Selections } from './selections.ts';
import type { DataLayer } from './session.ts';

export function createDataLayer(options: DataLayerOptions): DataLayer {
  const selections = new Selections();
  const env: Environment = {
    ...options,
    estimates: new Estimates(),
    selections,
    shapes: new Shapes(selections),
  };
  return {
    openSession: (caller, { unlimited = false } = {}) =>
      new DataSession(env, {
        policy: new Policy(env, caller),
        budget: new Budget(env.limits, unlimited),
        unit: undefined,
        hookDepth: 0,
      }),
  };
}
