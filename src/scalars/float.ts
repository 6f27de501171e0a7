import { GraphQLFloat } from 'graphql';
import { defineScalar, expected } from './scalar.ts';

export const NUMBER_TEXT = /^-?(\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,4})?$/i;

function parse(input: unknown): number {
  if (typeof input !== 'number' || !Number.isFinite(input)) throw expected('a number', input);
  // The databases disagree about negative zero.
  return input === 0 ? 0 : input;
}

export const floatScalar = defineScalar({
  name: 'Float',
  graphql: GraphQLFloat,
  operators: 'order',
  totals: 'float',
  keyType: 'number',
  parse,
  fromText: (text) => parse(NUMBER_TEXT.test(text) ? Number(text) : text),
});
