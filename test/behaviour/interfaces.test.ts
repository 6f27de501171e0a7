import { beforeAll, expect, test } from 'vitest';
import { onBothDatabases } from './suite.ts';

const plugin = {
  name: 'shop',
  objects: { Box: { fields: { width: 'Int' } } },
  interfaces: {
    Offer: { fields: { title: 'String!', price: 'Decimal', box: 'Box', seller: 'Seller', tags: '[String]' } },
    Unused: { plural: 'unuseds', fields: { note: 'String' } },
  },
  types: {
    Seller: { key: 'name', fields: { name: 'String!' } },
    Book: { implements: ['Offer'], fields: { pages: 'Int' } },
    Record: { implements: ['Offer'], fields: { minutes: 'Int' } },
  },
};

onBothDatabases('interfaces', [plugin], (api) => {
  beforeAll(async () => {
    await api.create('Seller', [{ name: 'Ann' }, { name: 'Bo' }]);
    await api.create('Book', [
      { title: 'a', price: '10', pages: 100, seller: { name: 'Bo' }, box: { width: 3 } },
    ]);
    await api.create('Record', [
      { title: 'b', price: '9', minutes: 40, tags: ['used'] },
      { title: 'c', seller: { name: 'Ann' } },
    ]);
    await api.create('Book', [
      { title: 'd', price: '9', tags: ['used'] },
      { title: 'e', box: { width: 5 } },
    ]);
  });

  test('the list holds records of all its types, each with its own fields', async () => {
    const source = `{ offers(first: 2) { totalCount nodes {
      __typename title _version box { width } seller { name } ... on Book { pages } ... on Record { minutes } } } }`;
    expect(await api.one(source)).toEqual({
      totalCount: 5,
      nodes: [
        {
          __typename: 'Book',
          title: 'a',
          _version: 1,
          box: { width: 3 },
          seller: { name: 'Bo' },
          pages: 100,
        },
        { __typename: 'Record', title: 'b', _version: 1, box: null, seller: null, minutes: 40 },
      ],
    });
  });

  test.each([
    ['where: { price: { lt: 10 } }', 'bd'],
    ['where: { tags: { none: { eq: "used" } } }', 'ace'],
    ['where: { seller: { _exists: true } }, orderBy: [{ seller: { name: ASC } }]', 'ca'],
    ['orderBy: [{ price: ASC }]', 'bdace'],
    ['orderBy: [{ price: DESC }, { title: DESC }]', 'adbec'],
    ['orderBy: [{ box: { width: DESC } }]', 'eabcd'],
  ])('%s gives %s, from any cursor', async (args, expected) => {
    const titles = async (paging) => (await api.column(`offers(${args}, ${paging})`, 'title')).join('');
    const { edges, totalCount } = await api.one(
      `{ offers(${args}) { totalCount edges { cursor node { title } } } }`,
    );
    expect([edges.map(({ node }) => node.title).join(''), totalCount]).toEqual([expected, expected.length]);
    for (const [index, { cursor }] of edges.entries()) {
      expect(await titles(`first: 2, after: "${cursor}"`)).toBe(expected.slice(index + 1, index + 3));
      expect(await titles(`last: 2, before: "${cursor}"`)).toBe(
        expected.slice(Math.max(index - 2, 0), index),
      );
      expect(await titles(`first: 2, offset: ${index}`)).toBe(expected.slice(index, index + 2));
    }
  });

  test("a fragment on the interface works in a type's own list", async () => {
    expect(await api.one('{ books(first: 1) { nodes { ... on Offer { price } } } }')).toEqual({
      nodes: [{ price: '10' }],
    });
  });

  test('an interface that nothing implements has an empty list', async () => {
    expect(await api.one('{ unuseds { totalCount nodes { note } } }')).toEqual({ totalCount: 0, nodes: [] });
  });
});
