import { GraphQLString } from 'graphql';
import { didYouMean, quote } from '../errors/wording.ts';
import { defineScalar, InvalidValue, type Scalar } from './scalar.ts';

/** An enum is stored as its member's name, so members can be added and reordered freely. */
export function defineEnumScalar(name: string, members: readonly string[]): Scalar {
  const known = new Set(members);
  return defineScalar({
    name,
    graphql: GraphQLString,
    operators: 'equality',
    keyType: 'string',
    parse(input) {
      if (typeof input === 'string' && known.has(input)) return input;
      const hint = typeof input === 'string' ? didYouMean(input, members) : '';
      throw new InvalidValue(`${quote(input)} is not a member of ${name}.${hint}`);
    },
  });
}
