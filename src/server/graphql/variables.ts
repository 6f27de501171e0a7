import type { Limits } from '../limits.ts';
import { inputTooDeep } from './json-size.ts';

/**
 * Checks how deep the variables nest, and takes the prototype from their objects: graphql-js would otherwise
 * read an omitted field named `constructor` or `toString` from there.
 */
export function prepareVariables(value: unknown, limits: Limits, depth = 0): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth > limits.inputDepth) throw inputTooDeep(limits);
  if (!Array.isArray(value)) Object.setPrototypeOf(value, null);
  for (const inner of Object.values(value)) prepareVariables(inner, limits, depth + 1);
}
