import { beforeAll, expect, test } from 'vitest';
import { addParts, type PartIds, partsPlugin } from './parts.ts';
import { onBothDatabases } from './suite.ts';

onBothDatabases('reading records', [partsPlugin], (api) => {
  let ids: PartIds;
  beforeAll(async () => {
    ids = await addParts(api);
  });
  const part = (number, selection) => api.one(`{ part(number: "${number}") { ${selection} } }`);

  test('nested objects, lists and references come back as they were written', async () => {
    const selection = `fuel size { width height } tags fits { model year maker { name } }
      vendor { address { city lines place { latitude } } } replacedBy { nodes { number } }`;
    expect(await part('A', selection)).toEqual({
      fuel: 'DIESEL',
      size: { width: 10, height: 2 },
      tags: ['brake', 'front'],
      fits: [
        { model: 'Golf', year: 2010, maker: { name: 'Acme' } },
        { model: 'Polo', year: 2015, maker: null },
      ],
      vendor: { address: { city: 'Oslo', lines: [], place: { latitude: 59.9 } } },
      replacedBy: { nodes: [{ number: 'D' }] },
    });
    expect(await part('E', selection)).toEqual({
      fuel: null,
      size: null,
      tags: [],
      fits: [],
      vendor: null,
      replacedBy: { nodes: [] },
    });
  });

  test('an object is null only when none of its values is set, selected or not', async () => {
    expect(await part('C', 'size { width }')).toEqual({ size: { width: null } });
    expect(await part('A', 'size { __typename } fits { __typename }')).toEqual({
      size: { __typename: 'Size' },
      fits: [{ __typename: 'Fit' }, { __typename: 'Fit' }],
    });
  });

  test('a record is found by its id or by one unique field', async () => {
    expect(await api.one(`{ part(id: "${ids.parts[1]}") { number } }`)).toEqual({ number: 'B' });
    expect(await api.one('{ part(id: null, number: "B") { id } }')).toEqual({ id: ids.parts[1] });
    for (const args of [
      'number: "Z"',
      'barcode: "1"',
      'id: "x"',
      `id: "${ids.vendors[0]}"`,
      `id: "${'9'.repeat(30)}"`,
    ]) {
      expect(await api.one(`{ part(${args}) { id } }`)).toBeNull();
    }
    for (const source of ['{ part { id } }', `{ part(id: "${ids.parts[1]}", number: "B") { id } }`]) {
      expect(await api.failure(source)).toMatchObject({
        code: 'BAD_USER_INPUT',
        message: expect.stringContaining('exactly one'),
      });
    }
  });

  test('node finds a record of any type', async () => {
    const source =
      'query ($id: ID!) { node(id: $id) { __typename ... on Part { name: number } ... on Vendor { name: code } } }';
    expect(await api.one(source, { id: ids.parts[0] })).toEqual({ __typename: 'Part', name: 'A' });
    expect(await api.one(source, { id: ids.vendors[0] })).toEqual({ __typename: 'Vendor', name: 'nord' });
    expect(await api.one(source, { id: '999999' })).toBeNull();
  });

  test.each([
    ['size.width', 10],
    ['fits.1.model', 'Polo'],
    ['fits.0.maker.name', 'Acme'],
    ['fits.9.model', null],
    ['tags', ['brake', 'front']],
    ['tags.1', 'front'],
    ['size', { width: 10, height: 2 }],
    ['price', '10.1'],
    ['barcode', null],
    ['vendor.address.city', 'Oslo'],
  ])('_get reads %s', async (path, value) => {
    expect(await part('A', `_get(path: "${path}")`)).toEqual({ _get: value });
  });

  test.each(['size.widht', 'constructor', '__proto__.x', 'price.x', ''])(
    '_get refuses the path "%s"',
    async (path) => {
      expect((await api.failure(`{ part(number: "A") { _get(path: "${path}") } }`)).code).toBe(
        'BAD_USER_INPUT',
      );
    },
  );

  test('_values lists the filled leaves', async () => {
    const { _values } = await part('B', '_values { path value }');
    expect(_values.map(({ path, value }) => [path, value])).toEqual([
      ['number', 'B'],
      ['name', 'Brake disc'],
      ['stock', 2],
      ['price', '20.2'],
      ['fuel', 'PETROL'],
      ['size.width', 30],
      ['tags.0', 'brake'],
      ['fits.0.model', 'Golf'],
      ['fits.0.year', 2015],
      ['vendor', { id: ids.vendors[1] }],
    ]);
  });

  test('aliases, fragments and repeated fields all get their values', async () => {
    const source = `{ parts(first: 1) {
        nodes { a: size { width } b: size { height } ...Named ... on Node { ... on Part { stock } } }
        nodes { tags }
        more: edges { it: node { price } }
      } }
      fragment Named on Part { name vendor { name } vendor { code } }`;
    expect(await api.one(source)).toEqual({
      nodes: [
        {
          a: { width: 10 },
          b: { height: 2 },
          name: 'Brake pad',
          vendor: { name: 'Nord', code: 'nord' },
          stock: 5,
          tags: ['brake', 'front'],
        },
      ],
      more: [{ it: { price: '10.1' } }],
    });
  });

  test("a fragment's field merges with different neighbours in different places", async () => {
    const source = `{
        a: part(number: "A") { ...Sold vendor { name } }
        b: part(number: "A") { ...Sold vendor { address { city } } }
        c: part(number: "A") { ...Sold }
      }
      fragment Sold on Part { vendor { code } }`;
    expect(await api.query(source)).toEqual({
      a: { vendor: { code: 'nord', name: 'Nord' } },
      b: { vendor: { code: 'nord', address: { city: 'Oslo' } } },
      c: { vendor: { code: 'nord' } },
    });
  });

  test('one cached document follows @skip and @include from request to request', async () => {
    const source = `query ($long: Boolean!) { parts(first: 1) {
      totalCount
      nodes @include(if: $long) { number }
      edges { node { name @skip(if: $long) ... @include(if: $long) { size { width } } } }
    } }`;
    const short = { totalCount: 5, edges: [{ node: { name: 'Brake pad' } }] };
    const long = { totalCount: 5, nodes: [{ number: 'A' }], edges: [{ node: { size: { width: 10 } } }] };
    for (const wanted of [false, true, false, true]) {
      expect(await api.execute(source, { long: wanted })).toEqual({ data: { parts: wanted ? long : short } });
    }
  });
});
