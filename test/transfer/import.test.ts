import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { DATABASES } from '../support/databases.ts';
import { jsonLines, openProject, parseLines, refusal, saveFile } from './project.ts';
import { shop } from './shop.ts';

const numbered = (count: number, row: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => `${row(n)}\n`).join('');

describe.each(DATABASES)('import on %s', (kind) => {
  const open = () => openProject(kind, [shop]);

  test('matches columns loosely, by an earlier name, or by --map', async () => {
    const project = await open();
    await project.import('Vendor', 'CODE,Address.Home Num,address_city\nV1,12,Oslo\n');
    expect(await project.values('Vendor')).toEqual([{ code: 'V1', address: { homeNum: 12, city: 'Oslo' } }]);
    await project.import('Part', 'Part No,Title,Fuel,Vendor\nP1,Disc,natural gas,V1\n', {
      map: new Map([['Part No', 'number']]),
    });
    expect(await project.values('Part')).toEqual([
      { number: 'P1', name: 'Disc', fuel: 'NATURAL_GAS', vendor: { code: 'V1' } },
    ]);
  });

  test('refuses an unknown column with a suggestion, unless it is ignored', async () => {
    const project = await open();
    const file = 'number,prise\nP1,3\n';
    expect(await refusal(project.import('Part', file))).toContain(
      'Column "prise" matches no field of Part. Did you mean "price"?',
    );
    expect(await refusal(project.import('Part', file, { map: new Map([['prise', 'cost']]) }))).toContain(
      'no field "cost"',
    );
    expect(await refusal(project.import('Part', '{"number":"P1","size":{"widht":1}}'))).toContain(
      'Did you mean "size.width"?',
    );
    expect(await refusal(project.import('Prat', file))).toContain('Did you mean "Part"?');
    expect(await project.import('Part', file, { ignore: ['prise'] })).toMatchObject({ created: 1 });
    expect((await project.import('Part', file, { ignoreUnknown: true })).notes).toContain('"prise"');
  });

  test("a column of a referenced record is not taken for a misspelling of the row's own", async () => {
    const project = await open();
    for (const [type, file, advice] of [
      ['Part', 'number,Vendor.Name\nP1,Acme\n', `target's code, in a column "vendor"`],
      ['Part', 'number,vendor.address.city\nP1,Oslo\n', `target's code, in a column "vendor"`],
      ['Note', 'colour,answers.text\nred,Hi\n', `target's id, in a column "answers"`],
    ]) {
      const message = await refusal(project.import(type, file));
      expect(message).toContain(advice);
      expect(message).not.toContain('Did you mean');
    }
  });

  test('a byte-order mark before an id column updates in place, and text keeps its zeros', async () => {
    const project = await open();
    const { id } = await project.data.create('Note', { text: 'old' });
    const result = await project.import('Note', `\ufeffid,text\r\n${id},00123\r\n`);
    expect(result).toMatchObject({ created: 0, updated: 1 });
    expect(result.notes).toContain('by id alone');
    expect(await project.data.find('Note')).toMatchObject([{ id, text: '00123', _version: 2 }]);
  });

  test('keeps a missing column and an empty cell, and stores 0 and false', async () => {
    const project = await open();
    await project.data.create('Part', {
      number: 'P1',
      name: 'Disc',
      price: '2',
      stock: 5,
      sold: true,
      size: { width: 1 },
    });
    const file = 'number,price,stock,sold,size.width\nP1,,0,false,\n';
    await project.import('Part', file);
    const kept = { number: 'P1', name: 'Disc', stock: 0, sold: false };
    expect(await project.values('Part')).toEqual([{ ...kept, price: '2', size: { width: 1 } }]);
    await project.import('Part', file, { clearEmpty: true });
    expect(await project.values('Part')).toEqual([kept]);
    await project.import('Part', '{"number":"P1","name":null}');
    expect(await project.values('Part')).toEqual([{ number: 'P1', stock: 0, sold: false }]);
  });

  test('resolves references to later rows, across batches, at version 1', async () => {
    const project = await open();
    const rows = numbered(1200, (n) => `P${n},P${(n + 700) % 1200},P1199;P0`);
    await project.import('Part', `number,parent,replaces\n${rows}`, { listSeparator: ';' });
    const parts = parseLines(await project.export('Part', { format: 'jsonl' }));
    expect(parts.map(({ parent }) => parent.number)).toEqual(parts.map((_, n) => `P${(n + 700) % 1200}`));
    expect(parts[600].replaces).toEqual([{ number: 'P1199' }, { number: 'P0' }]);
    expect(new Set(parts.map(({ _version }) => _version))).toEqual(new Set([1]));
  });

  test('a dry run lists new and changed rows, and changes nothing', async () => {
    const project = await open();
    await project.import('Part', 'number,price,size.width\nP1,12.5,1\nP2,3,\n');
    const before = await project.export('Part');
    const result = await project.import('Part', 'number,price,size.width\nP1,13,2\nP2,3.00,\nP3,1,\n', {
      dryRun: true,
    });
    expect(result).toMatchObject({ created: 1, updated: 1, unchanged: 1 });
    expect(result.differences).toBe(
      'Row 2: changed Part "P1"\n  price: "12.5" -> "13"\n  size.width: 1 -> 2\nRow 4: new Part "P3"\n',
    );
    expect(await project.export('Part')).toBe(before);
  });

  test('a bad file changes nothing, and errors give row, column, value and cause', async () => {
    const project = await open();
    const rows = `${numbered(600, (n) => `P${n},1,`)}A,many,\nB,2000000,\nC,1,2023-02-30\n,1,\nP7,1,\n`;
    const message = await refusal(project.import('Part', `number,Stock,Made\n${rows}`));
    expect(message).toContain('Row 602, column "Stock": Expected a number, got "many".');
    expect(message).toMatch(/Row 603, column "Stock".*1000000.*/);
    expect(message).toMatch(/Row 604, column "Made": .*"2023-02-30"/);
    expect(message).toMatch(/Row 605, column "number"/);
    expect(message).toContain('Row 606, column "number": Row 9 is also the Part with the number "P7".');
    expect(await refusal(project.import('Part', 'number,vendor\nP1,V9\n'))).toMatch(
      /Row 2, column "vendor": .*"V9"/,
    );
    expect(await project.data.count('Part')).toBe(0);
  });

  test('--skip-invalid loads the rest, and the rejected rows can be corrected and imported', async () => {
    const project = await open();
    const file = 'number;stock;parent\nA;1;\nB;x;\nC;3;B\nD;4;C\nE;5;F\nF;6;\n';
    const result = await project.import('Part', file, { skipInvalid: true });
    expect(result).toMatchObject({ created: 3, rejected: 3 });
    expect((await project.values('Part')).map(({ number }) => number)).toEqual(['A', 'E', 'F']);
    const rejected = readFileSync(result.rejectsPath, 'utf8');
    expect(rejected).toContain('Expected a number');
    expect(await project.import('Part', saveFile(rejected.replace(';x;', ';2;')))).toMatchObject({
      created: 3,
    });
    expect(
      await project.data.get('Part', { number: 'D' }, { select: ['parent.parent.stock'] }),
    ).toMatchObject({
      parent: { parent: { stock: 2 } },
    });
  });

  test('a broken line of JSON Lines spoils only itself', async () => {
    const project = await open();
    const file = saveFile(
      '{"number":"A"}\n{"number":\n[1]\n{"number":"B","serial":9007199254740993}\n',
      'rows.jsonl',
    );
    const result = await project.import('Part', file, { skipInvalid: true });
    expect(result.problems).toEqual([
      expect.stringContaining('Row 2: This is not JSON'),
      'Row 3: Expected an object, got a list.',
    ]);
    expect(await project.values('Part')).toEqual([
      { number: 'A' },
      { number: 'B', serial: '9007199254740993' },
    ]);
  });

  test('a list of metadata replaces the stored one', async () => {
    const project = await open();
    const entry = (key: string) => ({ key, type: 'Int', value: 1 });
    await project.data.create('Part', { number: 'A', _meta: [entry('a'), entry('b')] });
    await project.import('Part', jsonLines([{ number: 'A', _meta: [entry('b')] }]));
    expect(await project.values('Part')).toEqual([{ number: 'A', _meta: [entry('b')] }]);
  });

  test('runs hooks, but for no unchanged row, and afterCommit only on commit', async () => {
    const committed: string[] = [];
    const hooks = {
      beforeCreate({ input }) {
        if (input.code === 'BAD') throw new Error('That code is reserved.');
      },
      afterCommit: ({ action, record }) => committed.push(`${action} ${record.code}`),
    };
    const fields = { code: { type: 'String!', onWrite: (code) => code.toUpperCase() }, n: 'Int' };
    const project = await openProject(kind, [
      { name: 'tags', types: { Tag: { key: 'code', fields, hooks } } },
    ]);
    expect(await refusal(project.import('Tag', 'code,n\na,1\nBAD,2\n'))).toMatch(
      /Row 3.*That code is reserved/,
    );
    await project.import('Tag', 'code,n\na,1\n', { dryRun: true });
    expect(committed).toEqual([]);
    await project.import('Tag', 'code,n\na,1\nb,2\n');
    expect(await project.import('Tag', 'code,n\na,1\nb,3\n')).toMatchObject({ unchanged: 1, updated: 1 });
    await expect.poll(() => committed).toEqual(['CREATED A', 'CREATED B', 'UPDATED B']);
  });

  describe('ids from another database', () => {
    const STAMPS = {
      _version: 1,
      _createdAt: '2020-01-01T00:00:00.000Z',
      _updatedAt: '2020-01-01T00:00:00.000Z',
    };

    test('never overwrite an unrelated record', async () => {
      const project = await open();
      const part = await project.data.create('Part', { number: 'MINE' });
      const note = await project.data.create('Note', { text: 'mine' });
      const before = [await project.export('Part'), await project.export('Note')];
      for (const [type, record] of [
        ['Part', { id: part.id, number: 'THEIRS' }],
        ['Part', { id: part.id, number: 'THEIRS', ...STAMPS }],
        ['Note', { id: note.id, text: 'theirs', ...STAMPS }],
        ['Note', { id: part.id, text: 'theirs', ...STAMPS }],
        ['Note', { id: 999, text: 'theirs' }],
      ]) {
        expect(await refusal(project.import(type, jsonLines([record])))).toMatch(
          /Row 1, column "id".*--ignore id/,
        );
      }
      expect([await project.export('Part'), await project.export('Note')]).toEqual(before);
      const added = await project.import('Note', jsonLines([{ id: note.id, text: 'theirs', ...STAMPS }]), {
        ignore: ['id'],
      });
      expect(added).toMatchObject({ created: 1, updated: 0 });
    });

    test('are not followed as references once they are ignored', async () => {
      const project = await open();
      const { id } = await project.data.create('Note', { text: 'mine' });
      const file = jsonLines([{ id: 7, answers: { id }, ...STAMPS }]);
      expect(await refusal(project.import('Note', file, { ignore: ['id'] }))).toContain(
        '--map "answers=answers.id"',
      );
      await project.import('Note', file, { ignore: ['id'], map: new Map([['answers', 'answers.id']]) });
      expect((await project.values('Note'))[1]).toEqual({ answers: { id } });
    });

    test("differ from this database's own, with which a key can be changed", async () => {
      const project = await open();
      const { id } = await project.data.create('Part', { number: 'OLD' });
      await project.import('Part', (await project.export('Part')).replace('OLD', 'NEW'));
      expect(await project.data.find('Part')).toMatchObject([{ id, number: 'NEW' }]);
    });
  });
});
