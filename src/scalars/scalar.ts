import { GraphQLScalarType, Kind, valueFromASTUntyped } from 'graphql';
import { quote } from '../errors/wording.ts';

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** A present value in its one canonical form, which is also the form that clients receive. */
export type Value = Exclude<Json, null>;

/** What a value is compared and ordered by. Numbers order by size and strings by code point. */
export type Key = number | string;

export interface Scalar {
  readonly name: string;
  readonly graphql: GraphQLScalarType;
  /** Which operators apply. Each level includes the ones before it. */
  readonly operators: 'exists' | 'equality' | 'order' | 'text';
  /** Set on scalars that can be summed: whether their totals are floats or exact strings. */
  readonly totals?: 'float' | 'exact';
  /** The type of the key, and so the column that indexes it. */
  readonly keyType: 'number' | 'string';
  /** The canonical value. Throws `InvalidValue`. */
  parse(input: unknown): Value;
  /** Reads what `toText` wrote, strictly. Throws `InvalidValue`. */
  fromText(text: string): Value;
  toText(value: Value): string;
  toKey(value: Value): Key;
  /** Undoes `toKey`, for scalars that have an order. */
  fromKey(key: Key): Value;
}

/** Its message is a whole sentence about the value; whoever catches it adds the path. */
export class InvalidValue extends Error {}

export function expected(what: string, input: unknown): InvalidValue {
  return new InvalidValue(`Expected ${what}, got ${quote(input)}.`);
}

type ScalarParts = Pick<Scalar, 'name' | 'operators' | 'keyType' | 'parse'> &
  Partial<Scalar> & { readonly description?: string };

export function defineScalar({ description, ...parts }: ScalarParts): Scalar {
  return {
    graphql: parts.graphql ?? passThroughType(parts, description),
    fromText: parts.parse,
    toText: String,
    toKey: (value) => value as Key,
    fromKey: (key) => key,
    ...parts,
  };
}

/**
 * Input passes unchecked, because GraphQL would stop at the first bad literal and name no path.
 * The data layer parses it, and so lists every bad value together.
 */
function passThroughType({ name, totals }: ScalarParts, description: string | undefined): GraphQLScalarType {
  return new GraphQLScalarType({
    name,
    description,
    parseValue: (input) => input,
    parseLiteral(node, variables) {
      const isNumber = node.kind === Kind.INT || node.kind === Kind.FLOAT;
      return totals === 'exact' && isNumber ? node.value : valueFromASTUntyped(node, variables);
    },
  });
}
