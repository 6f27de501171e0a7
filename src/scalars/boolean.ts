import { GraphQLBoolean } from 'graphql';
import { defineScalar, expected } from './scalar.ts';

function parse(input: unknown): boolean {
  if (typeof input !== 'boolean') throw expected('true or false', input);
  return input;
}

export const booleanScalar = defineScalar({
  name: 'Boolean',
  graphql: GraphQLBoolean,
  operators: 'equality',
  keyType: 'number',
  parse,
  fromText: (text) => parse(text === 'true' || text === 'false' ? text === 'true' : text),
  toKey: Number,
  fromKey: Boolean,
});
