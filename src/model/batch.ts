import type { Context } from '../definition/context.ts';
import type { ComputedField } from './model.ts';
import type { ComputedSpec } from './specs.ts';

const toError = (thrown: unknown) => (thrown instanceof Error ? thrown : new Error(String(thrown)));

/** One form for `resolve` and `batch`. With `resolve`, a record that fails does not take its page with it. */
export function toBatch({ label, options }: ComputedSpec): ComputedField['batch'] {
  if (options.resolve) {
    const one = async (record: Record<string, unknown>, context: Context) =>
      options.resolve?.(record, context);
    return (records, context) => Promise.all(records.map((record) => one(record, context).catch(toError)));
  }
  return async (records, context) => {
    const results = await options.batch?.(records, context);
    if (Array.isArray(results) && results.length === records.length) return Promise.all(results);
    const got = Array.isArray(results) ? results.length : 'no list';
    throw new Error(
      `${label}: "batch" must return ${records.length} results, one for each record, but gave ${got}.`,
    );
  };
}
