import { GRAPHQL_MAX_INT, GRAPHQL_MIN_INT, GraphQLInt } from 'graphql';
import { defineScalar, expected } from './scalar.ts';

function parse(input: unknown): number {
  if (typeof input !== 'number' || !Number.isInteger(input)) throw expected('a whole number', input);
  if (input < GRAPHQL_MIN_INT || input > GRAPHQL_MAX_INT) {
    throw expected(`a whole number from ${GRAPHQL_MIN_INT} to ${GRAPHQL_MAX_INT}`, input);
  }
  return input === 0 ? 0 : input;
}

export const intScalar = defineScalar({
  name: 'Int',
  graphql: GraphQLInt,
  operators: 'order',
  totals: 'float',
  keyType: 'number',
  parse,
  fromText: (text) => parse(/^-?\d+$/.test(text) ? Number(text) : text),
});
