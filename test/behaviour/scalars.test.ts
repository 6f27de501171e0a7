import { createHash } from 'node:crypto';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { onBothDatabases, range } from './suite.ts';

/** Inputs with what comes back, in ascending order, and an input that is refused. */
const SAMPLES = {
  String: { values: [[''], ['Z'], ['a'], ['it\'s "x"; --\n\\'], ['\uFF5E'], ['😀']], bad: 'a\u0000' },
  Int: { values: [[-2147483648], [0], [9], [10], [2147483647]], bad: 2147483648 },
  Float: { values: [[-2], [5e-324], [0.30000000000000004], [1.5], [1.7976931348623157e308]], bad: 'one' },
  Boolean: { values: [[false], [true]], bad: 'yes' },
  BigInt: {
    values: [[`-${'9'.repeat(38)}`], [7, '7'], ['9007199254740992'], ['9007199254740993']],
    bad: '1.5',
  },
  Decimal: {
    values: [
      ['-1.25'],
      ['-1.20', '-1.2'],
      [0.5, '0.5'],
      ['123456789123456.12345'],
      ['123456789123456.12346'],
    ],
    bad: '1,5',
  },
  Date: { values: [['0001-01-01'], ['2024-02-29'], ['2024-03-10'], ['9999-12-31']], bad: '2023-02-30' },
  DateTime: {
    values: [
      ['2024-03-10T12:00:00+05:30', '2024-03-10T06:30:00.000Z'],
      ['2024-03-10T09:30:00.5Z', '2024-03-10T09:30:00.500Z'],
      ['2024-03-09T23:00:00-12:00', '2024-03-10T11:00:00.000Z'],
    ],
    bad: '2024-03-10T09:30:00',
  },
  UUID: {
    values: [
      ['00000000-0000-0000-0000-000000000000'],
      ['A987FBC9-4BED-4078-8F07-9141BA07C9F3', 'a987fbc9-4bed-4078-8f07-9141ba07c9f3'],
    ],
    bad: 'a987fbc9',
  },
  URL: { values: [['https://example.com/a?b=c'], ['https://example.org/']], bad: 'not a url' },
  JSON: {
    values: [[{ b: [1, null, { c: 'x' }], a: {} }], [[]], [false], [0], ['text']],
    bad: { 'a\u0000': 1 },
  },
};
const UNORDERED = ['Boolean', 'UUID', 'JSON'];

const plugin = {
  name: 'scalars',
  types: {
    ...Object.fromEntries(
      Object.keys(SAMPLES).map((name) => [
        `Item${name}`,
        { plural: `item${name}s`, fields: { value: name, list: `[${name}]` } },
      ]),
    ),
    Number: { fields: { float: 'Float', decimal: 'Decimal' } },
    Note: {
      fields: {
        text: { type: 'String', unique: true },
        json: 'JSON',
        day: 'Date',
        count: 'Int',
        big: 'BigInt',
        exact: 'Decimal',
      },
    },
  },
};

onBothDatabases('scalars', [plugin], (api) => {
  describe.each(Object.entries(SAMPLES))('%s', (name, { values, bad }) => {
    const type = `Item${name}`;
    const list = `item${name}s`;
    const given = values.map(([input]) => input);
    const returned = values.map((pair) => pair.at(-1));
    const find = async (value) => {
      const source = `query ($where: ${type}Where) { ${list}(where: $where) { nodes { value } } }`;
      return (await api.one(source, { where: { value } })).nodes.map((node) => node.value);
    };

    test('comes back in its canonical form, alone and in a list', async () => {
      await api.create(type, [{ list: given }, ...given.toReversed().map((value) => ({ value }))]);
      expect((await api.one(`{ ${list} { nodes { value list } } }`)).nodes).toEqual([
        { value: null, list: returned },
        ...returned.toReversed().map((value) => ({ value, list: [] })),
      ]);
      expect(await find({ exists: false })).toEqual([null]);
    });

    test('refuses a bad value and writes nothing', async () => {
      const create = `mutation ($input: ${type}Create!) { create${type}(input: $input) { id } }`;
      const { errors } = await api.execute(create, { input: { value: bad } });
      expect(errors[0].extensions.code).toBe('BAD_USER_INPUT');
      expect(errors[0].message).toContain('input.value');
      expect(await api.one(`{ ${list} { totalCount } }`)).toEqual({ totalCount: values.length + 1 });
    });

    if (name === 'JSON') return;
    test('is told from its neighbours, and ordered with absent values last', async () => {
      for (const [index, eq] of given.entries()) expect(await find({ eq })).toEqual([returned[index]]);
      expect(await find({ notIn: given.slice(1) })).toEqual([null, returned[0]]);
      expect(await api.column(`${list}(orderBy: [{ value: ASC }])`, 'value')).toEqual([...returned, null]);
      expect(await api.column(`${list}(orderBy: [{ value: DESC }])`, 'value')).toEqual([
        ...returned.toReversed(),
        null,
      ]);
    });

    if (UNORDERED.includes(name)) return;
    test('is compared by size', async () => {
      expect(await find({ lt: given[1] })).toEqual([returned[0]]);
      expect(await find({ gte: given[1] })).toEqual(returned.slice(1).toReversed());
      expect(await find({ gt: given[0], lte: given[1] })).toEqual([returned[1]]);
    });
  });

  test.each(['float', 'decimal'])('a %s orders as a number, not as text', async (field) => {
    await api.create(
      'Number',
      [10, 9, -2, 1.5, 100].map((value) => ({ [field]: value })),
    );
    const ordered = await api.column(
      `numbers(where: { ${field}: { exists: true } }, orderBy: [{ ${field}: ASC }])`,
      field,
    );
    expect(ordered.map(String)).toEqual(['-2', '1.5', '9', '10', '100']);
    expect((await api.column(`numbers(where: { ${field}: { gt: 9 } })`, field)).map(String)).toEqual([
      '10',
      '100',
    ]);
  });

  test('exact numbers written as literals lose no digit', async () => {
    const source =
      'mutation { createNote(input: { big: 9007199254740993, exact: 123456789123456.12345 }) { big exact } }';
    expect(await api.one(source)).toEqual({ big: '9007199254740993', exact: '123456789123456.12345' });
  });

  afterEach(() => vi.unstubAllEnvs());

  test('a Date stays the same day in every time zone and through updates', async () => {
    vi.stubEnv('TZ', 'America/Los_Angeles');
    expect(new Date('2024-03-10T00:00Z').getDate()).toBe(9);
    const [id] = await api.create('Note', [{ day: '2024-03-10' }]);
    for (const [count, zone] of ['America/Los_Angeles', 'Pacific/Auckland', 'Pacific/Auckland'].entries()) {
      vi.stubEnv('TZ', zone);
      const updated = await api.one(
        `mutation { updateNote(id: "${id}", input: { count: ${count} }) { day } }`,
      );
      expect(updated).toEqual({ day: '2024-03-10' });
    }
    expect(await api.column('notes(where: { day: { eq: "2024-03-10" } })', 'id')).toEqual([id]);
  });

  describe.each([
    ['U+0000', 'a\u0000b'],
    ['lone surrogate', 'a\ud800b'],
  ])('text with a %s', (cause, text) => {
    const create = 'mutation ($input: NoteCreate!) { createNote(input: $input) { id } }';
    test.each([
      ['input.text', create, { input: { text } }],
      ['input.json', create, { input: { json: { [text]: 1 } } }],
      ['input.json', create, { input: { json: [text] } }],
      ['id', 'query ($text: ID!) { note(id: $text) { id } }', { text }],
      ['id', 'query ($text: ID!) { node(id: $text) { id } }', { text }],
      ['id', 'mutation ($text: ID!) { deleteNote(id: $text) }', { text }],
      ['text', 'query ($text: String) { note(text: $text) { id } }', { text }],
      [
        'where.text.eq',
        'query ($text: String) { notes(where: { text: { eq: $text } }) { totalCount } }',
        { text },
      ],
      [
        'where.text.contains',
        'query ($text: String) { notes(where: { text: { contains: $text } }) { totalCount } }',
        { text },
      ],
    ])('is refused at %s', async (path, source, variables) => {
      expect(await api.failure(source, variables)).toEqual({
        code: 'BAD_USER_INPUT',
        paths: [path],
        message: expect.stringContaining(cause),
      });
    });
  });

  test('10 kB strings that differ in the last character are told apart', async () => {
    const noise = range(120)
      .map((n) => createHash('sha512').update(String(n)).digest('base64'))
      .join('');
    expect(noise.length).toBeGreaterThan(10_000);
    const [b, a] = await api.create('Note', [{ text: `${noise}b` }, { text: `${noise}a` }]);
    expect(await api.column(`notes(where: { text: { eq: "${noise}a" } })`, 'id')).toEqual([a]);
    expect(await api.column(`notes(where: { text: { gt: "${noise}a" } })`, 'id')).toEqual([b]);
    expect(await api.column('notes(first: 2, orderBy: [{ text: ASC }])', 'id')).toEqual([a, b]);
    const { pageInfo } = await api.one(
      '{ notes(first: 1, orderBy: [{ text: ASC }]) { pageInfo { endCursor } } }',
    );
    expect(
      await api.column(`notes(first: 1, after: "${pageInfo.endCursor}", orderBy: [{ text: ASC }])`, 'id'),
    ).toEqual([b]);
    expect(await api.one(`{ note(text: "${noise}b") { id text } }`)).toEqual({ id: b, text: `${noise}b` });
    expect((await api.failure(`mutation { createNote(input: { text: "${noise}a" }) { id } }`)).code).toBe(
      'CONFLICT',
    );
  });
});
