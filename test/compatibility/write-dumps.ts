// Writes this release's dumps: node --import tsx test/compatibility/write-dumps.ts
// Run it for a release that changes what is stored. The dumps of earlier releases are never rewritten.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { VERSION } from '../../src/definition/version.ts';
import { createTestGateway } from '../../src/testing.ts';
import { startPostgres } from '../support/postgres-server.ts';
import { dumpPostgres, dumpSqlite } from './dump.ts';
import { FIRST, GUARD, LONG_TEXT, SCALAR_VALUES, SECOND, STORED } from './plugins.ts';

async function fill(db) {
  const plugins = [FIRST, GUARD];
  const { data, query, reload, close } = await createTestGateway({ plugins, db, seed: true });
  const owned = { number: 'P-1', email: 'ann@example.com', _hidden: ['email'], title: 'Disc', stock: '10' };
  await data.as({ id: 'ann' }).create('Part', owned);
  const { id } = await data.create('Part', {
    ...SCALAR_VALUES,
    number: 'P-2',
    title: 'Pad',
    stock: '9',
    retired: 1,
    long: LONG_TEXT,
    fuel: 'DIESEL',
    size: { width: 3 },
    fits: [{ model: 'A' }, {}],
    vendor: { code: 'ACME' },
    replaces: [{ number: 'P-1' }],
    _meta: [{ key: 'weight', type: 'Decimal', value: '1.5' }],
  });
  await data.update('Part', id, { tags: ['b', 'a'] });
  await query('mutation ($manifest: JSON!) { _putPlugin(manifest: $manifest) { applied } }', {
    manifest: STORED,
  });
  const [, deleted] = await data.createMany('Note', [{ text: 'Kept' }, { text: 'Deleted' }]);
  await data.delete('Note', deleted.id);
  plugins[0] = SECOND;
  await reload();
  await close();
  return db;
}

const save = (kind, text) => writeFileSync(new URL(`dumps/${VERSION}.${kind}.sql`, import.meta.url), text);

const folder = mkdtempSync(join(tmpdir(), 'attrium-dump-'));
const { server, url } = await startPostgres();
try {
  save('sqlite', dumpSqlite(await fill(join(folder, 'dump.db'))));
  save('postgres', await dumpPostgres(await fill(url)));
} finally {
  await server.stop();
  rmSync(folder, { recursive: true });
}
