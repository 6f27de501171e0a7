import type { Context } from '../definition/context.ts';
import type { ComputedField } from './model.ts';
import type { ComputedSpec } from './specs.ts';

const toError = (thrown: unknown) => (thrown instanceof Error ? thrown : new Error(String(thrown)));

/** One form for `resolve` and `batch`. With `resolve`, a record that fails does not take its page with it. */
export function toBatch({ options }: ComputedSpec): ComputedField['batch'] {
  if (options.resolve) {
    const one = async (record: Record<string, unknown>, context: Context) =>
      options.resolve?.(record, context);
    return (records, context) => Promise.all(records.map((record) => one(record, context).catch(toError)));
  }
  return async (records, context) => {
    const results = await options.batch?.(records, context);
    // The data layer checks that there is one result for each record.
    return Array.isArray(results) ? Promise.all(results) : [];
  };
}
