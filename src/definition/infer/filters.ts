import type { ScalarInput } from './inputs.ts';
import type { Entry, EnumName, IsDeclared, ObjectName, Others, Searchable, Stored } from './members.ts';
import type { ScalarValues } from './records.ts';

interface Equality<Value> {
  eq?: Value;
  neq?: Value;
  in?: readonly Value[];
  notIn?: readonly Value[];
  exists?: boolean;
}

interface Ordered<Value> extends Equality<Value> {
  lt?: Value;
  lte?: Value;
  gt?: Value;
  gte?: Value;
}

interface Textual extends Ordered<string> {
  contains?: string;
  startsWith?: string;
  endsWith?: string;
  ignoreCase?: boolean;
}

type Condition<W, Of> = Of extends 'JSON'
  ? { exists?: boolean }
  : Of extends 'String' | 'URL'
    ? Textual
    : Of extends 'Boolean' | 'UUID' | EnumName<W>
      ? Equality<ScalarInput<W, Of>>
      : Of extends keyof ScalarValues
        ? Ordered<ScalarInput<W, Of>>
        : IsDeclared<W, Of> extends true
          ? (Of extends ObjectName<W> ? Conditions<W, Of> : Where<W, Of>) & { _exists?: boolean }
          : object;

type FieldCondition<W, E extends Entry> = E['list'] extends true
  ? { [Quantifier in 'some' | 'every' | 'none']?: Condition<W, E['of']> }
  : Condition<W, E['of']>;

type Conditions<W, N> = { [E in Searchable<W, N> as E['name']]?: FieldCondition<W, E> };

interface RecordConditions<W, N> {
  _and?: readonly Where<W, N>[];
  _or?: readonly Where<W, N>[];
  _not?: Where<W, N>;
  id?: Equality<string>;
  _createdAt?: Condition<W, 'DateTime'>;
  _updatedAt?: Condition<W, 'DateTime'>;
  _meta?: { key: string } & Record<string, unknown>;
}

export type Where<W, N> = Conditions<W, N> & RecordConditions<W, N> & Others<W, N>;

type Direction = 'ASC' | 'DESC';

type FieldOrder<W, Of> = Of extends keyof ScalarValues | EnumName<W>
  ? Direction
  : IsDeclared<W, Of> extends true
    ? Order<W, Of>
    : Direction | object;

export type Order<W, N> = {
  [E in Extract<Stored<W, N>, { list: false }> as E['name']]?: FieldOrder<W, E['of']>;
} & { [Name in N extends ObjectName<W> ? never : 'id' | '_createdAt' | '_updatedAt']?: Direction } & Others<
    W,
    N
  >;
