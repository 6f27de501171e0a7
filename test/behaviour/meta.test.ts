import { beforeAll, expect, test } from 'vitest';
import { onBothDatabases } from './suite.ts';

const plugin = {
  name: 'assets',
  types: { Asset: { open: true, fields: { name: 'String' } }, Plain: { fields: { name: 'String' } } },
};

const SET = `mutation ($id: ID!, $entries: [MetaInput!]!) {
  _setMeta(id: $id, entries: $entries) { ... on Asset { _version _meta { key type value } } } }`;

onBothDatabases('per-record metadata', [plugin], (api) => {
  beforeAll(() =>
    api.create('Asset', [
      {
        name: 'a',
        _meta: [
          { key: 'weight', type: 'Int', value: 9 },
          { key: 'colour', value: 'Red' },
        ],
      },
      {
        name: 'b',
        _meta: [
          { key: 'weight', type: 'Float', value: 10.5 },
          { key: 'due', type: 'Date', value: '2024-03-10' },
        ],
      },
      {
        name: 'c',
        _meta: [
          { key: 'weight', type: 'String', value: 'heavy' },
          { key: 'height', type: 'Int', value: 99 },
        ],
      },
      { name: 'd' },
    ]),
  );

  test.each([
    ['{ key: "weight", eq: 9 }', 'a'],
    ['{ key: "weight", gt: 9 }', 'b'],
    ['{ key: "weight", gt: 8.5, lt: 100 }', 'ab'],
    ['{ key: "weight", neq: 9 }', 'bcd'],
    ['{ key: "weight", in: [9, "heavy"] }', 'ac'],
    ['{ key: "weight", exists: true }', 'abc'],
    ['{ key: "weight", exists: false }', 'd'],
    ['{ key: "weight", type: "Float", exists: true }', 'b'],
    ['{ key: "colour", startsWith: "re", ignoreCase: true }', 'a'],
    ['{ key: "due", lt: "2025-01-01" }', 'b'],
    ['[{ key: "weight", exists: true }, { key: "height", gt: 1 }]', 'c'],
  ])('_meta: %s matches %s', async (condition, names) => {
    expect((await api.column(`assets(where: { _meta: ${condition} })`, 'name')).join('')).toBe(names);
  });

  test('each scalar comes back in its own JSON form', async () => {
    const [id] = await api.create('Asset', [{}]);
    const samples = [
      ['BigInt', 7, '7'],
      ['Boolean', false, false],
      ['Date', '2024-03-10', '2024-03-10'],
      ['DateTime', '2024-03-10T10:00:00+01:00', '2024-03-10T09:00:00.000Z'],
      ['Decimal', '1.50', '1.5'],
      ['Float', 1.5, 1.5],
      ['Int', 0, 0],
      ['JSON', { a: [null] }, { a: [null] }],
      ['String', '', ''],
      ['URL', 'https://example.com/', 'https://example.com/'],
      ['UUID', 'A987FBC9-4BED-4078-8F07-9141BA07C9F3', 'a987fbc9-4bed-4078-8f07-9141ba07c9f3'],
    ];
    const entries = samples.map(([type, value]) => ({ key: `a ${type}`, type, value }));
    expect((await api.one(SET, { id, entries }))._meta).toEqual(
      samples.map(([type, , value]) => ({ key: `a ${type}`, type, value })),
    );
  });

  test('entries are merged by key, may change type, and null removes one', async () => {
    const [id] = await api.create('Asset', [
      { _meta: ['__proto__', 'b', 'c'].map((key) => ({ key, type: 'Int', value: 1 })) },
    ]);
    expect(
      await api.one(SET, {
        id,
        entries: [
          { key: 'b', type: 'String', value: 'x' },
          { key: 'c', value: null },
        ],
      }),
    ).toEqual({
      _version: 2,
      _meta: [
        { key: '__proto__', type: 'Int', value: 1 },
        { key: 'b', type: 'String', value: 'x' },
      ],
    });
    const update = `mutation { updateAsset(id: ${id}, input: { name: "x", _meta: [{ key: "b", value: null }] }) { _meta { key } } }`;
    expect(await api.one(update)).toEqual({ _meta: [{ key: '__proto__' }] });
  });

  test('bad entries are all listed', async () => {
    const [id] = await api.create('Asset', [{}]);
    const entries = [
      { key: 'a', type: 'Date', value: '2023-02-30' },
      { key: 'b', type: 'Integer', value: 1 },
    ];
    expect(await api.failure(SET, { id, entries })).toMatchObject({
      code: 'BAD_USER_INPUT',
      paths: ['entries.0.value', 'entries.1.type'],
    });
  });

  test('a type that is not open has none', async () => {
    const [id] = await api.create('Plain', [{}]);
    expect(await api.failure(SET, { id, entries: [{ key: 'a', value: 1 }] })).toMatchObject({
      code: 'BAD_USER_INPUT',
      message: expect.stringContaining('open'),
    });
    expect((await api.failure('{ plains { nodes { _meta { key } } } }')).message).toContain(
      'Cannot query field "_meta"',
    );
  });
});
