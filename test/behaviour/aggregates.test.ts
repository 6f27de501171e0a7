import { beforeAll, expect, test } from 'vitest';
import { addParts, type PartIds, partsPlugin } from './parts.ts';
import { onBothDatabases } from './suite.ts';

const ledger = {
  name: 'ledger',
  types: {
    Sample: {
      fields: {
        int: 'Int',
        float: 'Float',
        big: 'BigInt',
        exact: 'Decimal',
        day: 'Date',
        flag: 'Boolean',
        json: 'JSON',
      },
    },
  },
};

onBothDatabases('aggregates', [partsPlugin, ledger], (api) => {
  let ids: PartIds;
  beforeAll(async () => {
    ids = await addParts(api);
    await api.create('Sample', [
      {
        int: 2147483647,
        float: 0.1,
        big: '9007199254740993',
        exact: '123456789123456.12345',
        day: '2024-03-10',
        flag: true,
      },
      { int: 2147483646, float: 0.2, big: '2', exact: '-0.00005', day: '1999-12-31', flag: false },
      { flag: true },
    ]);
  });
  const counts = async (args) =>
    (await api.one(`{ partsAggregate(${args}) { key count } }`)).map(({ key, count }) => [...key, count]);

  test('without groupBy there is one group, with nested totals over the present values', async () => {
    const totals = '{ stock price size { width } }';
    expect(
      await api.one(
        `{ partsAggregate { key count sum ${totals} avg ${totals} min { name price } max { name size { height } } } }`,
      ),
    ).toEqual([
      {
        key: [],
        count: 5,
        sum: { stock: 9, price: '30.6', size: { width: 40 } },
        avg: { stock: 1.8, price: '10.2', size: { width: 20 } },
        min: { name: 'Brake disc', price: '0.3' },
        max: { name: 'Wiper', size: { height: 7 } },
      },
    ]);
  });

  test('with no match, the one group is empty and grouping gives none', async () => {
    const where = 'where: { stock: { gt: 99 } }';
    expect(
      await api.one(`{ partsAggregate(${where}) { count sum { price } avg { stock } max { name } } }`),
    ).toEqual([{ count: 0, sum: { price: null }, avg: { stock: null }, max: { name: null } }]);
    expect(await counts(`${where}, groupBy: ["fuel"]`)).toEqual([]);
  });

  test('sums are exact and do not overflow', async () => {
    const source =
      '{ samplesAggregate { sum { int float big exact } avg { big exact } min { day exact } max { day big } } }';
    expect(await api.one(source)).toEqual([
      {
        sum: { int: 4294967293, float: 0.3, big: '9007199254740995', exact: '123456789123456.1234' },
        avg: { big: '4503599627370497.5', exact: '61728394561728.0617' },
        min: { day: '1999-12-31', exact: '-0.00005' },
        max: { day: '2024-03-10', big: '9007199254740993' },
      },
    ]);
  });

  test.each([
    [
      '["fuel"]',
      [
        ['DIESEL', 2],
        ['PETROL', 1],
        [null, 2],
      ],
    ],
    [
      '["price"]',
      [
        ['0.3', 1],
        ['10.1', 1],
        ['20.2', 1],
        [null, 2],
      ],
    ],
    [
      '["size.width"]',
      [
        [10, 1],
        [30, 1],
        [null, 3],
      ],
    ],
    [
      '["vendor.address.city"]',
      [
        ['Oslo', 2],
        ['Rome', 1],
        [null, 2],
      ],
    ],
    [
      '["stock", "vendor.name"]',
      [
        [0, null, 2],
        [2, 'Acme', 1],
        [2, 'Nord', 1],
        [5, 'Nord', 1],
      ],
    ],
    [
      '["tags"]',
      [
        ['brake', 2],
        ['front', 2],
        [null, 2],
      ],
    ],
    [
      '["fits.model", "fits.year"]',
      [
        ['Golf', 2010, 1],
        ['Golf', 2015, 1],
        ['Polo', 2015, 1],
        [null, null, 3],
      ],
    ],
    [
      '["replaces.vendor.code"]',
      [
        ['nord', 1],
        [null, 4],
      ],
    ],
  ])('groupBy %s orders its groups by key, with the absent one last', async (groupBy, groups) => {
    expect(await counts(`groupBy: ${groupBy}`)).toEqual(groups);
  });

  test('keys have their own JSON form', async () => {
    expect(await api.one('{ samplesAggregate(groupBy: ["flag"]) { key count } }')).toEqual([
      { key: [false], count: 1 },
      { key: [true], count: 2 },
    ]);
    expect(await counts('groupBy: ["vendor"]')).toEqual([
      [ids.vendors[0], 2],
      [ids.vendors[1], 1],
      [null, 2],
    ]);
  });

  test('a filter, aliases and fragments apply to each group', async () => {
    const source = `{ partsAggregate(where: { tags: { some: {} } }, groupBy: ["tags"]) { key a: sum { price } b: sum { ...Stock } } }
      fragment Stock on PartTotals { left: stock }`;
    expect(await api.one(source)).toEqual([
      { key: ['brake'], a: { price: '30.3' }, b: { left: 7 } },
      { key: ['front'], a: { price: '10.1' }, b: { left: 5 } },
    ]);
  });

  test.each([
    ['partsAggregate(groupBy: ["fuel", "size.widht"])', 'groupBy.1'],
    ['partsAggregate(groupBy: ["size"])', 'groupBy.0'],
    ['samplesAggregate(groupBy: ["json"])', 'groupBy.0'],
  ])('%s is refused', async (field, path) => {
    expect(await api.failure(`{ ${field} { count } }`)).toMatchObject({
      code: 'BAD_USER_INPUT',
      paths: [path],
    });
  });
});
