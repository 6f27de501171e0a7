import type { Scalar } from './scalar.ts';

const EXISTS = ['exists'] as const;
const EQUALITY = ['eq', 'neq', 'in', 'notIn', ...EXISTS] as const;
const ORDER = [...EQUALITY, 'lt', 'lte', 'gt', 'gte'] as const;
const TEXT = [...ORDER, 'contains', 'startsWith', 'endsWith', 'ignoreCase'] as const;

export type Operator = (typeof TEXT)[number];

const BY_LEVEL = { exists: EXISTS, equality: EQUALITY, order: ORDER, text: TEXT };

export function operatorsOf(scalar: Scalar): readonly Operator[] {
  return BY_LEVEL[scalar.operators];
}

export function isOrdered(scalar: Scalar): boolean {
  return scalar.operators === 'order' || scalar.operators === 'text';
}
