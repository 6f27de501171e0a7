// Loading takes minutes, so loaded databases are kept until what they were made from changes.
import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sizeOf } from '../data/funds.js';
import { BENCH, ROOT } from '../setup/paths.js';
import { defer } from '../setup/scope.js';
import { loadAttrium } from './load-attrium.js';
import { loadColumns } from './load-columns.js';
import { postgres } from './postgres.js';
import { sqlite } from './sqlite.js';

const migrations = readdirSync(join(ROOT, 'migrations')).map((file) => join(ROOT, 'migrations', file));
const generator = ['attributes', 'funds', 'random'].map((name) => join(BENCH, `data/${name}.js`));
const columns = ['databases/load-columns.js', 'data/columns.js'].map((file) => join(BENCH, file));

/** Attrium's tables on either database, and the peers' ordinary columns. */
const KINDS = {
  sqlite: { home: sqlite, load: loadAttrium, key: hash([...migrations, ...generator]) },
  postgres: { home: postgres, load: loadAttrium, key: hash([...migrations, ...generator]) },
  columns: { home: postgres, load: loadColumns, key: hash([...columns, ...generator]) },
};

const SCRATCH = `scratch_${randomUUID().slice(0, 8)}`;
let scratchCount = 0;

function hash(files) {
  const digest = createHash('sha256');
  for (const file of files.toSorted()) digest.update(readFileSync(file));
  return digest.digest('hex').slice(0, 10);
}

/** Drops what older sources made, and what interrupted runs left behind. */
async function dropStale(home) {
  const current = [SCRATCH, ...Object.entries(KINDS).map(([kind, { key }]) => `${kind}_${key}`)];
  for (const name of await home.list()) {
    if (!current.some((prefix) => name.startsWith(prefix))) await home.drop(name);
  }
}

function scratchName(home) {
  const name = `${SCRATCH}_${scratchCount++}`;
  defer(() => home.drop(name));
  return name;
}

async function cachedName(kind, holdings) {
  const { home, load, key } = KINDS[kind];
  const name = `${kind}_${key}_${holdings}`;
  await dropStale(home);
  if ((await home.list()).includes(name)) return name;

  console.error(`Loading ${holdings.toLocaleString('en')} holdings into the cache (${kind})`);
  const loading = scratchName(home);
  await home.create(loading);
  await load(await home.location(loading), sizeOf(holdings));
  await home.settle(loading);
  await home.rename(loading, name);
  return name;
}

/** The location of a loaded database, which must only be read. */
export async function loadedDatabase(kind, holdings) {
  return KINDS[kind].home.location(await cachedName(kind, holdings));
}

/** The same, once it is in memory. A small set gets there in its first requests, and a large one would not. */
export async function warmDatabase(kind, holdings) {
  await KINDS[kind].home.warm(await cachedName(kind, holdings));
  return loadedDatabase(kind, holdings);
}

/** The location of a copy of a loaded database, which lasts as long as the scope. */
export async function copiedDatabase(kind, holdings) {
  const { home } = KINDS[kind];
  const name = scratchName(home);
  await home.copy(await cachedName(kind, holdings), name);
  return home.location(name);
}

/** The location of an empty database, which lasts as long as the scope. */
export async function emptyDatabase(kind) {
  const { home } = KINDS[kind];
  const name = scratchName(home);
  await home.create(name);
  return home.location(name);
}
