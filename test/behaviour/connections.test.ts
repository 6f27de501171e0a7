import { beforeAll, describe, expect, test } from 'vitest';
import { addParts, partsPlugin } from './parts.ts';
import { onBothDatabases, range } from './suite.ts';

const extras = {
  name: 'extras',
  objects: { Crew: { fields: { members: '[Item]' } } },
  types: {
    Bin: { fields: { name: 'String', picks: '[Item]', crew: 'Crew' } },
    Item: { fields: { value: 'Int', bin: { type: 'Bin', inverse: 'items' } } },
    Tick: { fields: { n: 'Int' } },
  },
};

const PAGE = '{ nodes { id } pageInfo { hasNextPage hasPreviousPage startCursor endCursor } }';

/** All ids of a list, a page at a time. `read` takes the paging arguments as text. */
async function walk(read, size, backward = false) {
  const ids = [];
  let cursor = null;
  do {
    const { nodes, pageInfo } = await read(
      backward
        ? `last: ${size}, before: ${JSON.stringify(cursor)}`
        : `first: ${size}, after: ${JSON.stringify(cursor)}`,
    );
    expect(nodes.length).toBeGreaterThan(0);
    ids.splice(backward ? 0 : ids.length, 0, ...nodes.map(({ id }) => id));
    cursor = backward
      ? pageInfo.hasPreviousPage && pageInfo.startCursor
      : pageInfo.hasNextPage && pageInfo.endCursor;
  } while (cursor);
  return ids;
}

onBothDatabases('order and pages', [partsPlugin, extras], (api) => {
  let bin: string;
  let items: string[];
  beforeAll(async () => {
    await addParts(api);
    [bin] = await api.create('Bin', [{ name: 'one' }]);
    items = await api.create(
      'Item',
      [null, 2, 1, null, 2].map((value) => ({ value, bin: { id: bin } })),
    );
    const picks = [3, 0, 4, 2, 1].map((index) => ({ id: items[index] }));
    await api.query(
      `mutation ($picks: [ItemRef!]) { updateBin(id: "${bin}", input: { picks: { set: $picks }, crew: { members: { set: $picks } } }) { id } }`,
      { picks },
    );
    await api.create(
      'Tick',
      range(150).map((n) => ({ n })),
    );
  });

  test.each([
    ['[{ size: { width: DESC } }]', 'BACDE'],
    ['[{ size: { height: ASC } }]', 'ACBDE'],
    ['[{ vendor: { name: ASC } }, { price: ASC }]', 'BCADE'],
    ['[{ vendor: { address: { city: DESC } } }, { number: DESC }]', 'BCAED'],
    ['[{ stock: ASC }]', 'DEBCA'],
    ['[{ stock: DESC }]', 'ABCDE'],
    ['[{ fuel: ASC }, { id: DESC }]', 'CABED'],
    ['[]', 'ABCDE'],
  ])('orderBy %s gives %s, whole or in pages', async (orderBy, expected) => {
    expect((await api.column(`parts(orderBy: ${orderBy})`, 'number')).join('')).toBe(expected);
    const whole = await api.column(`parts(orderBy: ${orderBy})`, 'id');
    const read = (paging) => api.one(`{ parts(orderBy: ${orderBy}, ${paging}) ${PAGE} }`);
    expect(await walk(read, 2)).toEqual(whole);
    expect(await walk(read, 2, true)).toEqual(whole);
  });

  describe.each([
    ['a root list', (args) => api.one(`{ items(${args}) ${PAGE} }`), [0, 1, 2, 3, 4]],
    [
      'an inverse',
      async (args) => (await api.one(`{ bin(id: "${bin}") { items(${args}) ${PAGE} } }`)).items,
      [0, 1, 2, 3, 4],
    ],
    [
      'a list of references',
      async (args) => (await api.one(`{ bin(id: "${bin}") { picks(${args}) ${PAGE} } }`)).picks,
      [3, 0, 4, 2, 1],
    ],
    [
      'a list of references in an object',
      async (args) =>
        (await api.one(`{ bin(id: "${bin}") { crew { members(${args}) ${PAGE} } } }`)).crew.members,
      [3, 0, 4, 2, 1],
    ],
  ])('%s with ties and absent values', (_, read, natural) => {
    test.each([
      ['[{ value: ASC }]', [2, 1, 4, 0, 3]],
      ['[{ value: DESC }]', [1, 4, 2, 0, 3]],
      ['null', natural],
    ])('is walked in full, both ways, by %s', async (orderBy, positions) => {
      const expected = positions.map((index) => items[index]);
      const ordered = (paging) => read(`orderBy: ${orderBy}, ${paging}`);
      expect(await walk(ordered, 100)).toEqual(expected);
      expect(await walk(ordered, 1)).toEqual(expected);
      expect(await walk(ordered, 1, true)).toEqual(expected);
    });

    test('takes a filter and an offset', async () => {
      const { nodes, pageInfo } = await read(
        'where: { value: { exists: true } }, orderBy: [{ value: ASC }], offset: 1, first: 1',
      );
      expect(nodes).toEqual([{ id: items[1] }]);
      expect(pageInfo).toMatchObject({ hasNextPage: true, hasPreviousPage: true });
    });
  });

  test('records made in one transaction are paged by _createdAt without loss', async () => {
    const read = (paging) =>
      api.one(`{ ticks(where: { n: { lt: 50 } }, orderBy: [{ _createdAt: ASC }], ${paging}) ${PAGE} }`);
    const ids = await walk(read, 7);
    expect([ids.length, new Set(ids).size]).toEqual([50, 50]);
  });

  test('a page holds 100 records unless asked, and totalCount ignores paging', async () => {
    const page = await api.one(
      '{ ticks { totalCount nodes { n } pageInfo { hasNextPage hasPreviousPage } } }',
    );
    expect(page).toEqual({
      totalCount: 150,
      nodes: range(100).map((n) => ({ n })),
      pageInfo: { hasNextPage: true, hasPreviousPage: false },
    });
    expect(await api.column('ticks(first: 1000)', 'n')).toHaveLength(150);
    expect(await api.one('{ ticks(last: 1) { totalCount } }')).toEqual({ totalCount: 150 });
  });

  test("edges' cursors bound a page on both sides", async () => {
    const { edges } = await api.one('{ ticks(first: 6) { edges { cursor node { n } } } }');
    expect(edges.map(({ node }) => node.n)).toEqual(range(6));
    const between = `after: "${edges[1].cursor}", before: "${edges[5].cursor}"`;
    expect(await api.column(`ticks(${between})`, 'n')).toEqual([2, 3, 4]);
    expect(await api.column(`ticks(${between}, first: 2)`, 'n')).toEqual([2, 3]);
    expect(await api.column(`ticks(${between}, last: 2)`, 'n')).toEqual([3, 4]);
  });

  test('an empty page has no cursors', async () => {
    expect(await api.one(`{ ticks(first: 0) ${PAGE} }`)).toEqual({
      nodes: [],
      pageInfo: { hasNextPage: true, hasPreviousPage: false, startCursor: null, endCursor: null },
    });
    expect(await api.column('ticks(offset: 150)', 'n')).toEqual([]);
  });

  test('a cursor outlives its record', async () => {
    const { edges } = await api.one(
      '{ ticks(first: 1, orderBy: [{ n: DESC }]) { edges { cursor node { id } } } }',
    );
    await api.query(`mutation { deleteTick(id: "${edges[0].node.id}") }`);
    expect(
      await api.column(`ticks(first: 1, orderBy: [{ n: DESC }], after: "${edges[0].cursor}")`, 'n'),
    ).toEqual([148]);
  });

  test('each parent gets its own page and count, and aliases their own arguments', async () => {
    const source = `{ vendors { nodes {
      cheapest: parts(first: 1, orderBy: [{ price: ASC }]) { totalCount nodes { number } }
      brakes: parts(where: { tags: { some: { eq: "brake" } } }) { totalCount }
    } } }`;
    expect((await api.one(source)).nodes).toEqual([
      { cheapest: { totalCount: 2, nodes: [{ number: 'C' }] }, brakes: { totalCount: 1 } },
      { cheapest: { totalCount: 1, nodes: [{ number: 'B' }] }, brakes: { totalCount: 1 } },
      { cheapest: { totalCount: 0, nodes: [] }, brakes: { totalCount: 0 } },
    ]);
  });

  test.each([
    ['first: -1', 'BAD_USER_INPUT', 'first'],
    ['last: -1', 'BAD_USER_INPUT', 'last'],
    ['offset: -1', 'BAD_USER_INPUT', 'offset'],
    ['first: 1001', 'LIMIT_EXCEEDED', '1000'],
    ['last: 1, offset: 1', 'BAD_USER_INPUT', 'offset'],
    ['after: "nonsense"', 'BAD_USER_INPUT', 'after'],
    ['before: "W10"', 'BAD_USER_INPUT', 'before'],
    ['orderBy: [{ name: ASC, stock: ASC }]', 'BAD_USER_INPUT', 'orderBy.0'],
  ])('%s is refused with %s', async (args, code, named) => {
    expect(await api.failure(`{ parts(${args}) { nodes { id } } }`)).toMatchObject({
      code,
      message: expect.stringContaining(named),
    });
  });

  test('a cursor from another order is refused', async () => {
    const { pageInfo } = await api.one('{ parts(orderBy: [{ name: ASC }]) { pageInfo { startCursor } } }');
    const source = `{ parts(orderBy: [{ stock: ASC }], after: "${pageInfo.startCursor}") { nodes { id } } }`;
    expect(await api.failure(source)).toMatchObject({ code: 'BAD_USER_INPUT', paths: ['after'] });
  });
});
