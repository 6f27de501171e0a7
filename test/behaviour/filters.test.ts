import { beforeAll, expect, test } from 'vitest';
import { addParts, type PartIds, partsPlugin } from './parts.ts';
import { onBothDatabases } from './suite.ts';

const extras = {
  name: 'extras',
  types: {
    Word: { fields: { text: 'String', number: 'Int' } },
    Land: { fields: { name: 'String' } },
    Town: { fields: { name: 'String', land: { type: 'Land', inverse: 'towns' } } },
    Shelf: { plural: 'shelfs', fields: { name: 'String' } },
    Product: { fields: { name: 'String', shelves: '[Shelf]' } },
  },
};

onBothDatabases('filters', [partsPlugin, extras], (api) => {
  let ids: PartIds;
  beforeAll(async () => {
    ids = await addParts(api);
  });
  const numbers = async (where) => (await api.column(`parts(where: ${where})`, 'number')).join('');

  test.each([
    ['{}', 'ABCDE'],
    ['{ stock: { eq: 2 } }', 'BC'],
    ['{ stock: { gt: 0, lt: 5 }, fuel: { eq: DIESEL } }', 'C'],
    ['{ fuel: { neq: DIESEL } }', 'BDE'],
    ['{ fuel: { in: [DIESEL, PETROL] } }', 'ABC'],
    ['{ fuel: { in: [] } }', ''],
    ['{ fuel: { notIn: [] } }', 'ABCDE'],
    ['{ price: { exists: false } }', 'DE'],
    ['{ name: { startsWith: "Brake", endsWith: "disc" } }', 'B'],
    ['{ name: { startsWith: "brake" } }', ''],
    ['{ name: { in: ["FILTER", "wiper"], ignoreCase: true } }', 'CD'],
    ['{ name: { contains: "" } }', 'ABCD'],
    ['{ size: { width: { gte: 10 } } }', 'AB'],
    ['{ size: { _exists: false } }', 'DE'],
    ['{ size: { _or: [{ width: { eq: 30 } }, { height: { eq: 7 } }] } }', 'BC'],
    ['{ vendor: { _exists: true } }', 'ABC'],
    ['{ vendor: { address: { city: { eq: "oslo", ignoreCase: true } } } }', 'AC'],
    ['{ vendor: { address: { place: { latitude: { gt: 50 } } } } }', 'AC'],
    ['{ vendor: { address: { lines: { some: { contains: "Appia" } } } } }', 'B'],
    ['{ vendor: { name: { neq: "Nord" } } }', 'BDE'],
    ['{ vendor: { parts: { some: { name: { eq: "Filter" } } } } }', 'AC'],
    ['{ tags: { some: { eq: "brake" } } }', 'AB'],
    ['{ tags: { every: { eq: "brake" } } }', 'BCE'],
    ['{ tags: { none: { eq: "brake" } } }', 'CDE'],
    ['{ fits: { some: { model: { eq: "Golf" }, year: { eq: 2015 } } } }', 'B'],
    ['{ fits: { some: { maker: { code: { eq: "acme" } } } } }', 'A'],
    ['{ fits: { some: { model: { eq: "Polo" }, maker: { _exists: true } } } }', ''],
    ['{ fits: { every: { year: { gte: 2015 } } } }', 'BCDE'],
    ['{ replaces: { some: { vendor: { code: { eq: "nord" } } } } }', 'D'],
    ['{ replacedBy: { some: { number: { eq: "D" } } } }', 'AC'],
    ['{ _or: [{ fuel: { in: [PETROL] } }, { price: { exists: false } }] }', 'BDE'],
    ['{ _or: [] }', ''],
    ['{ _and: [] }', 'ABCDE'],
    ['{ _createdAt: { gt: "2000-01-01T00:00:00Z" }, _updatedAt: { lt: "9000-01-01T00:00:00Z" } }', 'ABCDE'],
  ])('%s matches "%s", and its _not the rest', async (where, expected) => {
    expect(await numbers(where)).toBe(expected);
    expect(await numbers(`{ _not: ${where} }`)).toBe(
      [...'ABCDE'].filter((n) => !expected.includes(n)).join(''),
    );
    expect(await api.one(`{ parts(where: ${where}) { totalCount } }`)).toEqual({
      totalCount: expected.length,
    });
  });

  test('ids match only records of the type that is listed', async () => {
    expect(await numbers(`{ id: { in: ["${ids.parts[1]}", "${ids.vendors[0]}", "x"] } }`)).toBe('B');
    expect(await numbers(`{ vendor: { id: { eq: "${ids.vendors[0]}" } } }`)).toBe('AC');
  });

  test('an omitted variable is no constraint, and null is an error that points to exists', async () => {
    const source = 'query ($x: String) { parts(where: { number: { eq: $x } }) { totalCount } }';
    expect(await api.one(source)).toEqual({ totalCount: 5 });
    expect(await api.failure(source, { x: null })).toEqual({
      code: 'BAD_USER_INPUT',
      paths: ['where.number.eq'],
      message: expect.stringContaining('exists'),
    });
  });

  test('all bad operands are listed', async () => {
    const source =
      '{ parts(where: { price: { gt: "cheap" }, _or: [{ _createdAt: { lt: "now" } }] }) { totalCount } }';
    expect((await api.failure(source)).paths).toEqual(['where.price.gt', 'where._or.0._createdAt.lt']);
  });

  test('neq matches absent values', async () => {
    await api.create('Word', [{ number: 1 }, { number: 2 }, {}]);
    expect(await api.column('words(where: { number: { neq: 1 } })', 'number')).toEqual([2, null]);
  });

  test('no character is a wildcard', async () => {
    await api.create(
      'Word',
      ['a_b', 'axb', '100%', '1000', 'c\\d', 'e*f', '[g]?'].map((text) => ({ text })),
    );
    const find = (operator, text) =>
      api.column(`words(where: { text: { ${operator}: ${JSON.stringify(text)} } })`, 'text');
    expect(await find('contains', '_')).toEqual(['a_b']);
    expect(await find('contains', '%')).toEqual(['100%']);
    expect(await find('contains', '\\')).toEqual(['c\\d']);
    expect(await find('contains', '*')).toEqual(['e*f']);
    expect(await find('startsWith', 'a_')).toEqual(['a_b']);
    expect(await find('startsWith', '[g')).toEqual(['[g]?']);
    expect(await find('endsWith', '0%')).toEqual(['100%']);
  });

  test.each([
    ['contains: "ив"', 'Иван'],
    ['eq: "école"', 'ÉCOLE'],
    ['endsWith: "STRASSE"', 'Hauptstraße'],
    ['startsWith: "οδος"', 'ΟΔΟΣΤΡΩΜΑ'],
  ])('%s finds %s only with ignoreCase', async (operator, text) => {
    await api.create('Word', [{ text }]);
    expect(await api.column(`words(where: { text: { ${operator}, ignoreCase: true } })`, 'text')).toEqual([
      text,
    ]);
    expect(await api.column(`words(where: { text: { ${operator} } })`, 'text')).toEqual([]);
  });

  test('each `some` speaks of one child, and `none` and `every` hold without children', async () => {
    const [italy] = await api.create('Land', [{ name: 'Italy' }, { name: 'Atlantis' }]);
    await api.create(
      'Town',
      ['Rome', 'Venice'].map((name) => ({ name, land: { id: italy } })),
    );
    const [rome, venice] = ['{ name: { eq: "Rome" } }', '{ name: { eq: "Venice" } }'];
    const lands = (where) => api.column(`lands(where: ${where})`, 'name');
    expect(await lands(`{ _and: [{ towns: { some: ${rome} } }, { towns: { some: ${venice} } }] }`)).toEqual([
      'Italy',
    ]);
    expect(await lands(`{ towns: { some: { _and: [${rome}, ${venice}] } } }`)).toEqual([]);
    expect(await lands(`{ towns: { none: ${rome} } }`)).toEqual(['Atlantis']);
    expect(await lands(`{ towns: { every: ${rome} } }`)).toEqual(['Atlantis']);
  });

  test('a record with three matching children is listed and counted once', async () => {
    const shelves = await api.create(
      'Shelf',
      ['top 1', 'top 2', 'top 3'].map((name) => ({ name })),
    );
    await api.create('Product', [{ name: 'Tea', shelves: shelves.map((id) => ({ id })) }]);
    const source =
      '{ products(where: { shelves: { some: { name: { startsWith: "top" } } } }) { totalCount nodes { name } } }';
    expect(await api.one(source)).toEqual({ totalCount: 1, nodes: [{ name: 'Tea' }] });
  });
});
