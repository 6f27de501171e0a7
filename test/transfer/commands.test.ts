import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pluginFolder, runCli, startServe } from '../support/cli.ts';
import { emptyDatabase, scratchFolder } from '../support/databases.ts';
import { shop } from './shop.ts';

test('infer, import and serve put an API over a spreadsheet, which export moves to PostgreSQL', async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'cars.csv'), 'Cars\n\nCode;Größe.Höhe;Sold\n007;1,5;yes\nB2;n/a;no\n');
  const inferred = await runCli(['infer', 'cars.csv', '--type', 'Car'], { cwd });
  expect(inferred.stderr).toContain('cars.csv: Passed over row 1');
  const plugins = ['--plugins', pluginFolder([JSON.parse(inferred.stdout)])];

  const imported = await runCli(['import', 'Car', 'cars.csv', ...plugins], { cwd });
  expect(imported).toMatchObject({
    code: 0,
    stdout: '',
    stderr: expect.stringContaining('Car: 2 new, 0 changed, 0 unchanged.'),
  });

  const { stdout } = await runCli(['export', 'Car', ...plugins], { cwd });
  const moved = [...plugins, '--db', await emptyDatabase('postgres')];
  expect(await runCli(['import', 'Car', '-', ...moved], { input: stdout })).toMatchObject({ code: 0 });

  const server = await startServe(moved);
  expect(await server.query('{ car(Code: "007") { Sold grosse { hohe } } }')).toEqual({
    car: { Sold: true, grosse: { hohe: 1.5 } },
  });
  expect(await (await fetch(`${server.url}/data/Car.csv`)).text()).toBe(stdout);
}, 120_000);

test('a bad file fails with its causes; --dry-run and --skip-invalid do what they say', async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'parts.csv'), 'No,stock\nA,1\nB,many\n');
  const args = ['import', 'Part', 'parts.csv', '--map', 'No=number', '--plugins', pluginFolder([shop])];
  const rejects = join(cwd, 'parts.rejected.csv');

  const failed = await runCli(args, { cwd });
  expect(failed).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Row 3, column "stock": Expected a number, got "many".'),
  });
  expect(await runCli([...args, '--skip-invalid', '--dry-run'], { cwd })).toMatchObject({
    code: 0,
    stdout: 'Row 2: new Part "A"\n',
  });
  expect(existsSync(rejects)).toBe(false);

  const skipped = await runCli([...args, '--skip-invalid'], { cwd });
  expect(skipped).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('1 new, 0 changed, 0 unchanged, 1 rejected'),
  });
  expect(readFileSync(rejects, 'utf8')).toMatch(/^\ufeff_error,No,stock\n.*Expected a number.*,B,many\n$/);
}, 120_000);

test('a dry run stops before a changed plugin would rewrite stored values', async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'towns.csv'), 'zip\n12\n');
  const run = (fields, ...args) => {
    const plugins = pluginFolder([{ name: 'towns', types: { Town: { fields } } }]);
    return runCli([...args, '--plugins', plugins], { cwd });
  };
  const dryRun = (fields) => run(fields, 'import', 'Town', 'towns.csv', '--dry-run');
  await run({ zip: 'String' }, 'import', 'Town', 'towns.csv');

  expect(await dryRun({ zip: 'Int' })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('stored values of Town.zip'),
  });
  expect((await run({ zip: 'String' }, 'check')).stdout).toContain('Loading them changes nothing.');
  expect(await dryRun({ zip: 'String', name: 'String' })).toMatchObject({ code: 0 });
}, 120_000);

test('an export that may lack the fields of a broken plugin fails', async () => {
  const broken = {
    name: 'costs',
    requires: { shop: '*' },
    extend: { Part: { fields: { cost: 'Decimol' } } },
  };
  const result = await runCli(['export', 'Part', '--plugins', pluginFolder([shop, broken])]);
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('The export may lack fields') });
});

test.each([['export', 'Part'], ['prune']])(
  '%s points out a mistyped database, and makes none',
  async (...args) => {
    const cwd = scratchFolder();
    const result = await runCli([...args, '--plugins', pluginFolder([shop]), '--db', 'typo.db'], { cwd });
    expect(result).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('There is no database at typo.db'),
    });
    expect(existsSync(join(cwd, 'typo.db'))).toBe(false);
  },
);

test.each([
  [['infer', 'nowhere.csv', '--type', 'Part'], 'error: nowhere.csv: There is no such file.\n'],
  [
    ['import', 'Part', 'a.csv', '--rejects', './a.csv'],
    'error: --rejects would overwrite the file that is being imported.\n',
  ],
])('%j fails in one line', async (args, stderr) => {
  expect(await runCli(args)).toMatchObject({ code: 1, stdout: '', stderr });
});
