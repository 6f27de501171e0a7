import { GraphQLScalarType } from 'graphql';
import { beforeAll, expect, test } from 'vitest';
import { startGateway } from '../support/gateway.ts';
import { addParts, type PartIds, partsPlugin } from './parts.ts';
import { onBothDatabases, QUIET } from './suite.ts';

const desk = {
  name: 'desk',
  requires: { parts: '*' },
  typeDefs: `
    scalar Shout
    enum Speed { SLOW FAST }
    input Line { price: Decimal!, due: [Date!] }
    type Sale { part: Part, left: Int! }
    type Miss { reason: String! }
    union Found = Part | Vendor | Miss
    type Query {
      whoAmI: String
      cheapest(where: PartWhere): Part
      everyPart: [Part!]!
      anything(id: ID!): Node
      search: [Found!]!
      typicalFit(maker: ID!): Fit
      echo(line: Line!, speed: Speed = FAST): JSON
      total: Decimal
      shout(text: Shout!): Shout
    }
    extend type Mutation { sell(number: String!): Sale! }
    extend type Part { label(prefix: String!): String }
  `,
  resolvers: {
    Query: {
      whoAmI: (_, __, { caller }) => caller.id,
      cheapest: async (_, { where }, { data }) =>
        (await data.find('Part', { where, orderBy: [{ price: 'ASC' }], first: 1, select: ['price'] }))[0],
      everyPart: (_, __, { data }) => data.asSystem().find('Part'),
      anything: (_, { id }) => id,
      search: async (_, __, { data }) => [
        { __typename: 'Vendor', ...(await data.get('Vendor', { code: 'acme' })) },
        { reason: 'No more.' },
      ],
      typicalFit: (_, { maker }) => ({ model: 'Golf', maker: { id: maker } }),
      echo: (_, args) => args,
      total: () => 1.5,
      shout: (_, { text }) => text,
    },
    Mutation: {
      async sell(_, { number }, { data }) {
        const { id, stock } = await data.get('Part', { number });
        return { part: await data.update('Part', id, { stock: stock - 1 }), left: stock - 1 };
      },
    },
    Part: { label: (part, { prefix }) => `${prefix}${part.number}/${part.size.width}` },
    Found: { __resolveType: () => 'Miss' },
    Shout: new GraphQLScalarType({
      name: 'Shout',
      parseValue: (text) => text.toUpperCase(),
      serialize: (text) => `${text}!`,
    }),
    Speed: { SLOW: 1, FAST: 2 },
  },
};

onBothDatabases("a plugin's own operations", [partsPlugin, desk], (api) => {
  let ids: PartIds;
  beforeAll(async () => {
    ids = await addParts(api);
  });

  test('get the caller', async () => {
    expect(await api.one('{ whoAmI }', {}, { id: 'ann' })).toBe('ann');
  });

  test('take generated inputs, and return records on which anything can be selected', async () => {
    const source =
      '{ cheapest(where: { stock: { gt: 2 } }) { name vendor { name } replacedBy { totalCount } label(prefix: "#") } }';
    expect(await api.one(source)).toEqual({
      name: 'Brake pad',
      vendor: { name: 'Nord' },
      replacedBy: { totalCount: 1 },
      label: '#A/10',
    });
    expect(await api.one('{ cheapest(where: { stock: { gt: 99 } }) { name } }')).toBeNull();
  });

  test('return records inside their own types and unions, by id alone, and in objects', async () => {
    expect(await api.one('mutation { sell(number: "B") { left part { stock vendor { code } } } }')).toEqual({
      left: 1,
      part: { stock: 1, vendor: { code: 'acme' } },
    });
    expect(
      await api.one('{ search { ... on Found { ... on Vendor { name } } ... on Miss { reason } } }'),
    ).toEqual([{ name: 'Acme' }, { reason: 'No more.' }]);
    expect(await api.one(`{ anything(id: ${ids.vendors[0]}) { ... on Vendor { code } } }`)).toEqual({
      code: 'nord',
    });
    expect(await api.one(`{ typicalFit(maker: ${ids.vendors[0]}) { model year maker { code } } }`)).toEqual({
      model: 'Golf',
      year: null,
      maker: { code: 'nord' },
    });
  });

  test('may have scalars of their own', async () => {
    expect(await api.one('{ shout(text: "hey") }')).toBe('HEY!');
  });

  test('cannot show a record that the caller may not read', async () => {
    expect(await api.one('{ everyPart { number } }')).toHaveLength(5);
    expect(await api.one('{ everyPart { number } }', {}, { id: 'ann' })).toEqual([]);
  });

  test('load a list of records in one statement', async () => {
    expect(await api.statementsOf(() => api.query('{ everyPart { name } }'))).toHaveLength(2);
  });

  test("get and give Attrium's scalars in their canonical form, and bad ones are listed", async () => {
    expect(await api.query('{ total echo(line: { price: 1.50, due: "2024-03-10" }) }')).toEqual({
      total: '1.5',
      echo: { line: { price: '1.5', due: ['2024-03-10'] }, speed: 2 },
    });
    expect(await api.failure('{ echo(line: { price: "free", due: ["2023-02-30"] }) }')).toMatchObject({
      code: 'BAD_USER_INPUT',
      paths: ['line.price', 'line.due.0'],
    });
  });
});

const answer = () => 42;
const good = { name: 'good', typeDefs: 'type Query { answer: Int }', resolvers: { Query: { answer } } };

test.each([
  ['type Query {', {}, 'Syntax Error'],
  ['type Query { x: Prat }', { Query: { x: answer } }, 'Unknown type "Prat". Did you mean "Part"'],
  ['type Query { parts: Int }', { Query: { parts: answer } }, '"Query.parts" already exists'],
  ['type Query { answer: Int }', { Query: { answer } }, '"Query.answer" can only be defined once'],
  ['type PartWhere { x: Int }', {}, '"PartWhere" already exists'],
  ['type Query { x(part: Part): Int }', { Query: { x: answer } }, 'must be Input Type'],
  ['type Query { x: Int }', {}, 'Query.x has no resolver'],
  ['type Query { total: Int }', { Query: { totl: answer } }, 'Did you mean "total"?'],
  ['type Query { _x: Int }', { Query: { _x: answer } }, 'belong to Attrium'],
  [
    'type Query { x: PartConnection }',
    { Query: { x: answer } },
    'cannot return the generated type PartConnection',
  ],
  ['type Thing implements Node { id: ID! }', {}, 'cannot implement Node'],
  ['extend enum Fuel { COAL }', {}, 'Cannot extend "Fuel"'],
  ['type Thing { x: Int }', { Part: { number: answer } }, "Part.number is not in this plugin's typeDefs"],
  ['type Thing { x: Int }', { Thing: { y: answer } }, 'Thing.y defined in resolvers'],
])('a plugin with "%s" is left out, and told why', async (typeDefs, resolvers, reason) => {
  const plugins = [partsPlugin, good, { name: 'wrong', typeDefs, resolvers }];
  const { query } = await startGateway('sqlite', plugins, { allowProblems: true, ...QUIET });
  const { _plugins, ...rest } = await query(
    '{ answer parts { totalCount } _plugins { name loaded problems } }',
  );
  expect(rest).toEqual({ answer: 42, parts: { totalCount: 0 } });
  expect(_plugins.filter(({ loaded }) => !loaded)).toEqual([
    { name: 'wrong', loaded: false, problems: [expect.stringContaining(reason)] },
  ]);
});

test('a plugin can have a subscription where there are no record types', async () => {
  const ticks = {
    name: 'ticks',
    typeDefs: 'type Subscription { tick: Int }',
    resolvers: { Subscription: { tick: { subscribe: answer } } },
  };
  const { query } = await startGateway('sqlite', [ticks]);
  expect(await query('{ __schema { subscriptionType { fields { name } } } }')).toEqual({
    __schema: { subscriptionType: { fields: [{ name: 'tick' }] } },
  });
});
