import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { startChanging } from '../support/changing-gateway.ts';
import { DATABASES, emptyDatabase } from '../support/databases.ts';
import { restore } from './dump.ts';
import { FIRST, GUARD, LONG_TEXT, SCALAR_VALUES, SECOND, shop } from './plugins.ts';

const FOLDER = new URL('dumps/', import.meta.url);
const dumps = readdirSync(FOLDER).map((name) => [name, name.split('.').at(-2)]);

test('there is a dump from each database', () => {
  expect(new Set(dumps.map(([, kind]) => kind))).toEqual(new Set(DATABASES));
});

describe.each(dumps)('%s', (name, kind) => {
  async function open(...plugins) {
    const db = await emptyDatabase(kind);
    await restore(kind, db, readFileSync(new URL(name, FOLDER), 'utf8'));
    return startChanging(kind, plugins, { db, seed: true });
  }

  test('every value reads back, and is found by its index', async () => {
    const gateway = await open(SECOND, GUARD);
    expect(await gateway.problems()).toEqual([]);
    const { json, ...comparable } = SCALAR_VALUES;
    const where = Object.fromEntries(Object.entries(comparable).map(([field, eq]) => [field, { eq }]));
    expect(await gateway.data.find('Part', { where })).toMatchObject([
      {
        ...SCALAR_VALUES,
        id: '3',
        _version: 2,
        name: 'Pad',
        long: LONG_TEXT,
        fuel: 'DIESEL',
        size: { width: 3 },
        tags: ['b', 'a'],
        fits: [{ model: 'A' }, { model: null }],
        _meta: [{ key: 'weight', type: 'Decimal', value: '1.5' }],
      },
    ]);
    expect(
      await gateway.parts('number', 'where: { string: { startsWith: "ёж", ignoreCase: true } }'),
    ).toEqual([{ number: 'P-2' }]);
    expect(await gateway.parts('stock', 'orderBy: [{ stock: ASC }]')).toEqual([{ stock: 9 }, { stock: 10 }]);
    expect(
      await gateway.query(
        '{ vendors { nodes { parts { nodes { replaces { nodes { name } } } } } } notes { nodes { text } } }',
      ),
    ).toEqual({
      vendors: { nodes: [{ parts: { nodes: [{ replaces: { nodes: [{ name: 'Disc' }] } }] } }] },
      notes: { nodes: [{ text: 'Kept' }] },
    });
    const emailFor = async (id) => (await gateway.data.as({ id }).get('Part', { number: 'P-1' })).email;
    expect([await emailFor('ann'), await emailFor('bob')]).toEqual(['ann@example.com', null]);
  });

  test('writes go on where they left off, and a removed field returns', async () => {
    const gateway = await open(SECOND, GUARD);
    for (const input of [{ number: 'P-1' }, { number: 'P-3', long: LONG_TEXT }]) {
      await expect(gateway.data.create('Part', input)).rejects.toMatchObject({ code: 'CONFLICT' });
    }
    expect(Number((await gateway.data.create('Note', {})).id)).toBeGreaterThan(5);
    expect(
      await gateway.load(
        shop('3.0.0', { name: 'String', stock: 'Float', retired: 'Int', added: 'Int' }),
        GUARD,
      ),
    ).toEqual([]);
    expect(await gateway.parts('retired added')).toEqual([
      { retired: null, added: null },
      { retired: 1, added: null },
    ]);
  });

  test('it remembers its guards and the edition of its plugins', async () => {
    const gateway = await open(FIRST);
    await expect(gateway.data.count('Vendor')).rejects.toThrow('the plugin "guard" protected it');
    await expect(gateway.data.count('Part')).rejects.toThrow('Part.stock has been given another type');
  });
});
