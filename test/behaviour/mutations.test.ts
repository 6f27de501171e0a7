import { beforeEach, expect, test } from 'vitest';
import { addParts, type PartIds, partsPlugin } from './parts.ts';
import { onBothDatabases } from './suite.ts';

onBothDatabases('mutations', [partsPlugin], (api) => {
  let ids: PartIds;
  beforeEach(async () => {
    await api.query('mutation { deleteParts(all: true) deleteVendors(all: true) }');
    ids = await addParts(api);
  });
  const update = (input, selection, index = 0) =>
    api.one(`mutation { updatePart(id: "${ids.parts[index]}", input: ${input}) { ${selection} } }`);
  const everything = () => api.query('{ parts { nodes { id _version _values { path value } } } }');

  /** The operation fails, and the data is as before. */
  async function refusal(source, variables?) {
    const before = await everything();
    const failure = await api.failure(source, variables);
    expect(await everything()).toEqual(before);
    return failure;
  }

  test('a new record has its defaults, version 1 and its time', async () => {
    const created = await api.one(
      'mutation { createPart(input: { number: "N" }) { stock _version _createdAt _updatedAt } }',
    );
    expect(created).toEqual({
      stock: 0,
      _version: 1,
      _createdAt: expect.stringMatching(/^\d{4}-.*\.\d{3}Z$/),
      _updatedAt: created._createdAt,
    });
  });

  test('an update keeps what is omitted, clears null, merges objects and replaces lists', async () => {
    const selection = 'name price size { width height } tags fits { model year } vendor { code } _version';
    expect(
      await update(
        '{ price: null, size: { height: 3 }, tags: ["x"], fits: [{ model: "Up" }], vendor: { code: "acme" } }',
        selection,
      ),
    ).toEqual({
      name: 'Brake pad',
      price: null,
      size: { width: 10, height: 3 },
      tags: ['x'],
      fits: [{ model: 'Up', year: null }],
      vendor: { code: 'acme' },
      _version: 2,
    });
    expect(await update('{ size: null, tags: null, fits: [], vendor: null }', selection)).toMatchObject({
      size: null,
      tags: [],
      fits: [],
      vendor: null,
      _version: 3,
    });
  });

  test('a list of references is set, added to and removed from, and keeps its order', async () => {
    const change = async (input) =>
      (await update(`{ replaces: ${input} }`, 'replaces { nodes { number } }', 3)).replaces.nodes
        .map(({ number }) => number)
        .join('');
    expect(await change(`{ add: [{ id: "${ids.parts[1]}" }, { number: "C" }] }`)).toBe('CAB');
    expect(await change('{ remove: [{ number: "A" }], add: [{ number: "E" }] }')).toBe('CBE');
    expect(await change('{ set: [{ number: "E" }, { number: "A" }] }')).toBe('EA');
    expect(await change('null')).toBe('');
  });

  test('an upsert updates by key, creates the rest, and answers in order', async () => {
    const source =
      'mutation { upsertParts(inputs: [{ number: "N", name: "New" }, { number: "A", price: "1" }]) { id name stock price _version } }';
    expect(await api.one(source)).toEqual([
      { id: expect.any(String), name: 'New', stock: 0, price: null, _version: 1 },
      { id: ids.parts[0], name: 'Brake pad', stock: 5, price: '1', _version: 2 },
    ]);
  });

  test('bulk updates and deletes return how many records they touched', async () => {
    expect(
      await api.one(
        'mutation { updateParts(where: { vendor: { code: { eq: "nord" } } }, input: { stock: 9 }) }',
      ),
    ).toBe(2);
    expect(await api.column('parts', 'stock')).toEqual([9, 2, 9, 0, 0]);
    expect(await api.one('mutation { updateParts(all: true, input: { name: "x" }) }')).toBe(5);
    expect(await api.one('mutation { deleteParts(where: { stock: { eq: 0 } }) }')).toBe(2);
    expect(await api.one('mutation { deleteParts(where: { _or: [] }) }')).toBe(0);
    expect(await api.one('mutation { createParts(inputs: []) { id } }')).toEqual([]);
    expect(await api.column('parts', 'number')).toEqual(['A', 'B', 'C']);
  });

  test('a deleted record frees its key but never its id', async () => {
    const id = ids.parts[4];
    expect(await api.one(`mutation { deletePart(id: "${id}", ifVersion: 1) }`)).toBe(id);
    const [again] = await api.create('Part', [{ number: 'E' }]);
    expect(again).not.toBe(id);
    expect(await api.one(`{ node(id: "${id}") { id } }`)).toBeNull();
  });

  test('each field of one request shows its own write, through relations too', async () => {
    const rename = (name) =>
      `${name}: updateVendor(id: "${ids.vendors[1]}", input: { name: "${name}" }) { name parts { nodes { vendor { name } } } }`;
    const shown = (name) => ({ name, parts: { nodes: [{ vendor: { name } }] } });
    expect(await api.query(`mutation { ${rename('A')} ${rename('B')} }`)).toEqual({
      A: shown('A'),
      B: shown('B'),
    });
  });

  test('a failing field does not undo the one before it', async () => {
    await api.failure(
      'mutation { a: createPart(input: { number: "N" }) { id } b: createPart(input: { number: "N" }) { id } }',
    );
    expect(await api.column('parts(where: { number: { eq: "N" } })', 'number')).toEqual(['N']);
  });

  test.each([
    ['size.width', '11', 'size { width height }', { size: { width: 11, height: 2 } }],
    ['size.width', 'null', 'size { width height }', { size: { width: null, height: 2 } }],
    ['fits.1.year', '2016', 'fits { year }', { fits: [{ year: 2010 }, { year: 2016 }] }],
    ['tags.0', '"rear"', 'tags', { tags: ['rear', 'front'] }],
    ['tags.0', 'null', 'tags', { tags: ['front'] }],
    ['tags.2', '"new"', 'tags', { tags: ['brake', 'front', 'new'] }],
    ['tags', '["one"]', 'tags', { tags: ['one'] }],
    ['fuel', '"PETROL"', 'fuel', { fuel: 'PETROL' }],
    ['vendor', '{ code: "acme" }', 'vendor { name }', { vendor: { name: 'Acme' } }],
  ])('_set writes %s = %s', async (path, value, selection, expected) => {
    const source = `mutation { _set(id: "${ids.parts[0]}", path: "${path}", value: ${value}, ifVersion: 1) { ... on Part { _version ${selection} } } }`;
    expect(await api.one(source)).toEqual({ _version: 2, ...expected });
  });

  test.each([
    ['size.widht', '1', 'width'],
    ['size.width', '"wide"', 'wide'],
    ['number', 'null', 'required'],
    ['fuel', '"DIESL"', 'DIESEL'],
    ['fits.7.year', '1', 'fits'],
    ['vendor.name', '"x"', 'Vendor'],
    ['_version', '9', '_version'],
    ['__proto__.x', '1', '__proto__'],
  ])('_set refuses %s = %s', async (path, value, named) => {
    expect(
      await refusal(`mutation { _set(id: "${ids.parts[0]}", path: "${path}", value: ${value}) { id } }`),
    ).toMatchObject({
      code: 'BAD_USER_INPUT',
      message: expect.stringContaining(named),
    });
  });

  test('all bad values of a bulk write are listed, and none of it is written', async () => {
    const inputs = [
      { number: 'N' },
      { number: 'O', name: 'x'.repeat(21), stock: -1 },
      { number: 'P', barcode: 'abc', price: 'free' },
    ];
    const failure = await refusal(
      'mutation ($inputs: [PartCreate!]!) { createParts(inputs: $inputs) { id } }',
      { inputs },
    );
    expect(failure).toMatchObject({
      code: 'BAD_USER_INPUT',
      paths: ['inputs.1.name', 'inputs.1.stock', 'inputs.2.barcode', 'inputs.2.price'],
    });
  });

  test.each([
    ['createPart(input: { number: "A" }) { id }', 'CONFLICT', 'input.number'],
    ['createParts(inputs: [{ number: "N" }, { number: "N" }]) { id }', 'CONFLICT', 'inputs.1.number'],
    ['updateParts(all: true, input: { barcode: "1" })', 'CONFLICT', 'barcode'],
    ['updatePart(id: $part, input: { number: "B" }) { id }', 'CONFLICT', 'input.number'],
    ['updatePart(id: $part, input: { number: null }) { id }', 'BAD_USER_INPUT', 'input.number'],
    ['updatePart(id: $part, input: { name: "x" }, ifVersion: 2) { id }', 'CONFLICT', 'version'],
    ['deletePart(id: $part, ifVersion: 2)', 'CONFLICT', 'version'],
    ['_set(id: $part, path: "name", value: "x", ifVersion: 2) { id }', 'CONFLICT', 'version'],
    ['updatePart(id: $vendor, input: { name: "x" }) { id }', 'NOT_FOUND', 'Part'],
    ['deletePart(id: "999999")', 'NOT_FOUND', '999999'],
    ['_set(id: "999999", path: "name", value: "x") { id }', 'NOT_FOUND', '999999'],
    ['createPart(input: { number: "N", vendor: { code: "nobody" } }) { id }', 'NOT_FOUND', 'input.vendor'],
    ['createPart(input: { number: "N", vendor: { id: $part } }) { id }', 'NOT_FOUND', 'input.vendor'],
    ['createPart(input: { number: "N", vendor: {} }) { id }', 'BAD_USER_INPUT', 'input.vendor'],
    [
      'createPart(input: { number: "N", vendor: { id: $vendor, code: "acme" } }) { id }',
      'BAD_USER_INPUT',
      'input.vendor',
    ],
    ['_set(id: $part, path: "name") { id }', 'BAD_USER_INPUT', 'value'],
    ['upsertParts(inputs: [{ number: "N" }, { number: "N" }]) { id }', 'BAD_USER_INPUT', 'inputs.1.number'],
    ['deleteParts(all: true, where: { number: { eq: "A" } })', 'BAD_USER_INPUT', 'all'],
    ['deleteParts', 'BAD_USER_INPUT', 'all'],
    ['deleteParts(all: false)', 'BAD_USER_INPUT', 'all'],
    ['deleteParts(where: {})', 'BAD_USER_INPUT', 'all'],
    [
      'deleteParts(where: { _or: [{ number: { eq: "A" } }, { size: {} }] })',
      'BAD_USER_INPUT',
      'where._or.1.size',
    ],
    ['deleteParts(where: { number: { ignoreCase: true } })', 'BAD_USER_INPUT', 'where.number'],
    ['updateParts(where: { _and: [] }, input: { stock: 1 })', 'BAD_USER_INPUT', 'all'],
  ])('%s is refused with %s', async (field, code, named) => {
    const source = `mutation { ${field.replace('$part', ids.parts[0]).replace('$vendor', ids.vendors[0])} }`;
    expect(await refusal(source)).toMatchObject({ code, message: expect.stringContaining(named) });
  });

  test.each([
    'deleteParts(where: { number: { eq: $x } })',
    'deleteParts(where: { stock: { gte: 0 }, number: { eq: $x } })',
    'updateParts(where: { _not: { _not: { number: { eq: $x } } } }, input: { stock: 1 })',
  ])('%s is refused when $x is omitted or null', async (field) => {
    for (const variables of [{}, { x: null }]) {
      expect((await refusal(`mutation ($x: String) { ${field} }`, variables)).code).toBe('BAD_USER_INPUT');
    }
  });
});

const tips = {
  name: 'tips',
  types: { Tip: { access: { create: ['user'] }, fields: { text: 'String!', note: 'String' } } },
};

onBothDatabases('writing what one may not read', [tips], (api) => {
  const create = (selection) => `mutation { createTip(input: { text: "a", note: "b" }) { ${selection} } }`;

  test('gives the id, null for optional values, and a clear error for required ones', async () => {
    expect(await api.one(create('id note'), {}, { id: 'ann' })).toEqual({
      id: expect.any(String),
      note: null,
    });
    expect(await api.failure(create('text'), {}, { id: 'ann' })).toMatchObject({
      code: 'FORBIDDEN',
      message: expect.stringContaining('was saved'),
    });
    expect(await api.column('tips', 'text')).toEqual(['a', 'a']);
  });
});
