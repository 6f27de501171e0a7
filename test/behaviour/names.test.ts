// biome-ignore-all lint/suspicious/noThenProperty: a field may have any name
import { expect, test } from 'vitest';
import { onBothDatabases } from './suite.ts';

const plugin = {
  name: 'names',
  objects: {
    First: { fields: { bC: 'Int' } },
    Second: { fields: { c: 'Int' } },
    Inner: { fields: { constructor: 'String', valueOf: 'Int', length: 'Int' } },
  },
  types: {
    Sheep: { fields: { a: 'First', aB: 'Second' } },
    Car: {
      fields: {
        name: 'String',
        constructor: { type: 'String', unique: true },
        toString: 'Int',
        hasOwnProperty: '[String]',
        then: 'String',
        type: 'String',
        get: 'String',
        inner: 'Inner',
      },
    },
  },
};

onBothDatabases('awkward names', [plugin], (api) => {
  test('a type whose plural is its singular, with paths that differ only in their dots', async () => {
    await api.query(
      'mutation { createSheepList(inputs: [{ a: { bC: 1 }, aB: { c: 2 } }, { a: { bC: 2 }, aB: { c: 1 } }]) { id } }',
    );
    const { nodes } = await api.one(
      '{ sheepList(where: { a: { bC: { eq: 1 } } }) { nodes { id a { bC } aB { c } } } }',
    );
    expect(nodes).toEqual([{ id: expect.any(String), a: { bC: 1 }, aB: { c: 2 } }]);
    expect(await api.one(`{ sheep(id: ${nodes[0].id}) { _get(path: "aB.c") } }`)).toEqual({ _get: 2 });
    expect((await api.column('sheepList(orderBy: [{ aB: { c: ASC } }])', 'id'))[1]).toBe(nodes[0].id);
  });

  const CREATE = `mutation ($input: CarCreate!) { createCar(input: $input) {
    made: constructor text: toString has: hasOwnProperty next: then type get inner { made: constructor value: valueOf } } }`;

  test("fields named like an object's own methods can be set in JSON variables", async () => {
    const input = {
      constructor: 'Lotus',
      toString: 7,
      hasOwnProperty: ['x'],
      then: 'a',
      type: 'b',
      get: 'c',
      inner: { constructor: 'in', valueOf: 1 },
    };
    expect(await api.execute(CREATE, { input })).toEqual({
      data: {
        createCar: {
          made: 'Lotus',
          text: 7,
          has: ['x'],
          next: 'a',
          type: 'b',
          get: 'c',
          inner: { made: 'in', value: 1 },
        },
      },
    });
  });

  test('and omitted', async () => {
    expect(await api.execute(CREATE, { input: { name: 'bare', inner: { length: 1 } } })).toEqual({
      data: {
        createCar: {
          made: null,
          text: null,
          has: [],
          next: null,
          type: null,
          get: null,
          inner: { made: null, value: null },
        },
      },
    });
  });

  test('and updated, filtered, ordered, grouped and looked up', async () => {
    const update =
      'mutation ($where: CarWhere, $input: CarUpdate!) { updateCars(where: $where, input: $input) }';
    expect(await api.execute(update, { where: { name: { eq: 'bare' } }, input: { toString: 9 } })).toEqual({
      data: { updateCars: 1 },
    });
    const source = `query ($where: CarWhere, $orderBy: [CarOrder!], $constructor: String) {
      cars(where: $where, orderBy: $orderBy) { nodes { text: toString a: _get(path: "constructor") b: _get(path: "inner.valueOf") } }
      car(constructor: $constructor) { type }
      carsAggregate(groupBy: ["constructor"]) { key sum { text: toString inner { value: valueOf } } }
    }`;
    expect(
      await api.execute(source, {
        where: { toString: { gt: 1 } },
        orderBy: [{ toString: 'DESC' }],
        constructor: 'Lotus',
      }),
    ).toEqual({
      data: {
        cars: {
          nodes: [
            { text: 9, a: null, b: null },
            { text: 7, a: 'Lotus', b: 1 },
          ],
        },
        car: { type: 'b' },
        carsAggregate: [
          { key: ['Lotus'], sum: { text: 7, inner: { value: 1 } } },
          { key: [null], sum: { text: 9, inner: { value: null } } },
        ],
      },
    });
  });
});
