import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { escapeCell, unescapeCell } from '../../src/transfer/text/escape.ts';
import { DATABASES } from '../support/databases.ts';
import { openProject, refusal, saveFile } from './project.ts';
import { shop } from './shop.ts';

const TYPES = ['Note', 'Part', 'Vendor'];
const PIECES = [
  ...'\'"=+-@,;|\t\r\n \\[{a1é😀＝\u00a0\u2028\ufeff',
  '\r\n',
  'n/a',
  'null',
  '007',
  'Source: x',
];

const text = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 5 });
const float = fc.double({ noNaN: true, noDefaultInfinity: true });
const instant = fc
  .date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
  .map((date) => date.toISOString());
const digits = fc.bigInt({ min: -(10n ** 30n), max: 10n ** 30n }).map(String);
const sparse = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });
const list = (item) => fc.array(item, { maxLength: 3 });

const part = sparse({
  name: text,
  stock: fc.integer({ max: 1_000_000 }),
  price: fc.tuple(fc.oneof(digits, fc.nat(999)), fc.nat(9999)).map((parts) => parts.join('.')),
  serial: digits,
  sold: fc.boolean(),
  fuel: fc.constantFrom('PETROL', 'NATURAL_GAS'),
  made: instant.map((iso) => iso.slice(0, 10)),
  seen: instant,
  uuid: fc.uuid(),
  site: fc.webUrl(),
  extra: fc.oneof(
    text,
    float,
    fc.boolean(),
    list(fc.option(text)),
    fc.dictionary(text, float, { maxKeys: 2 }),
  ),
  constructor: text,
  size: sparse({ width: float, height: float }),
  tags: list(text),
  fits: list(sparse({ model: text, year: fc.integer() })),
  _meta: fc.constantFrom(
    [{ key: 'a', type: 'Decimal', value: '-1.5' }],
    [
      { key: 'z', type: 'JSON', value: { a: [1] } },
      { key: '=', type: 'DateTime', value: '2024-03-10T09:30:00.000Z' },
    ],
  ),
  _hidden: fc.constant(['constructor']),
});

/** Records of every type, with references in circles, gaps in their ids, owners and later versions. */
async function fill({ data }, seed: number, count: number) {
  const keys = [...new Set(fc.sample(text, { seed, numRuns: count }))];
  const inputs = fc.sample(part, { seed, numRuns: keys.length });
  const parts = await data.createMany(
    'Part',
    keys.map((number, at) => ({ ...inputs[at], number })),
  );
  await data.delete('Note', (await data.create('Note', {})).id);
  const owner = data.as({ id: '=ann', roles: ['admin'] });
  const vendors = await owner.createMany(
    'Vendor',
    keys.slice(0, 9).map((code, at) => ({ code, flagship: { id: parts[at].id } })),
  );
  const notes = await data.createMany(
    'Note',
    keys.slice(0, 9).map((number) => ({ text: number, colour: null, part: { number } })),
  );
  for (const [at, { id }] of vendors.entries()) {
    const [later, earlier] = [{ id: parts.at(-1 - at).id }, { id: parts[0].id }];
    const links = {
      vendor: { id },
      parent: later,
      replaces: { set: [later, earlier] },
      fits: [{}, { dealer: { id } }],
    };
    await data.update('Part', parts[at].id, links);
    await data.update('Note', notes[at].id, { answers: { id: notes.at(-1 - at).id } });
  }
}

/** Read through the data client, so that a value that export left out would show. */
const everything = ({ data }) => Promise.all(TYPES.map((type) => data.find(type, { first: 1000 })));
const exportAll = (project, format) =>
  Promise.all(
    TYPES.map(async (type) => [type, saveFile(await project.export(type, { format }), 'no-extension')]),
  );

describe.each(['csv', 'jsonl'])('export then import, as %s', (format) => {
  test.each([
    ['sqlite', 'postgres', 1],
    ['postgres', 'sqlite', 2],
  ])('changes nothing on %s, and restores everything into an empty %s', async (from, to, seed) => {
    const source = await openProject(from, [shop]);
    await fill(source, seed, 400);
    const before = await everything(source);
    const files = await exportAll(source, format);

    for (const clearEmpty of [false, true]) {
      const { results } = await source.importAll(files, { clearEmpty });
      expect(results).toMatchObject(
        before.map(({ length }) => ({ created: 0, updated: 0, unchanged: length })),
      );
    }
    expect(await everything(source)).toEqual(before);

    const target = await openProject(to, [shop]);
    await target.importAll(files);
    expect(await everything(target)).toEqual(before);
    expect(await target.export('Vendor', { fields: '_owner' })).toBe(`_owner\n${"'=ann\n".repeat(9)}`);
    const highest = Math.max(...before.flat().map(({ id }) => Number(id)));
    expect(Number((await target.data.create('Note', {})).id)).toBeGreaterThan(highest);
  });

  test('holds for any few records, which give detection little to go by', async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.uniqueArray(fc.tuple(text, part), { selector: ([key]) => key, maxLength: 3 }),
        async (records) => {
          const [source, target] = [await openProject('memory', [shop]), await openProject('memory', [shop])];
          await source.data.createMany(
            'Part',
            records.map(([number, values]) => ({ ...values, number })),
          );
          await target.importAll(await exportAll(source, format));
          expect(await everything(target)).toEqual(await everything(source));
        },
      ),
      { seed: 6, numRuns: 30, endOnFailure: true },
    );
  });
});

test('no cell starts a formula, and import undoes exactly what export did', () => {
  fc.assert(
    fc.property(text, (value) => {
      expect(escapeCell(value)).not.toMatch(/^\s*[=+\-@＝]|^\s/);
      expect(unescapeCell(escapeCell(value))).toBe(value);
    }),
    { seed: 6, numRuns: 5000 },
  );
});

describe.each(DATABASES)('export on %s', (kind) => {
  test('writes chosen paths, filtered and ordered, with formulas neutralised', async () => {
    const project = await openProject(kind, [shop]);
    await project.data.create('Vendor', { code: 'V1', name: 'A, B' });
    await project.data.createMany('Part', [
      {
        number: 'A',
        name: '=1+1',
        price: '-2',
        size: { width: 1 },
        vendor: { code: 'V1' },
        fits: [{ year: 1 }, {}],
      },
      { number: 'B', name: '', price: '3' },
      { number: 'C' },
    ]);
    const query = {
      fields: 'name,price,size,vendor,vendor.name,fits.year',
      where: '{"price":{"exists":true}}',
      orderBy: '-price',
    };
    expect(await project.export('Part', query)).toBe(
      'name,price,size.width,size.height,vendor.code,vendor.name,fits.year\n' +
        "'',3,,,,,\n" +
        `'=1+1,-2,1,,V1,"A, B","[1,null]"\n`,
    );
    expect(await project.export('Vendor', { format: 'jsonl', fields: 'code,parts.size' })).toBe(
      '{"code":"V1","parts":[{"size":{"width":1}}]}\n',
    );
    expect(await project.export('Note', { fields: 'id,text' })).toBe('id,text\n');
    expect(await refusal(project.export('Part', { fields: 'size.widht' }))).toContain(
      'no field "size.widht". Did you mean "width"?',
    );
  });
});
