// A process of its own, with --expose-gc: node weigh-records.js <database> <plugins folder> <Type>
// Prints what all records of the type take on the heap as a session loads them, and then as one Map each.
import { SYSTEM } from '../../dist/data/callers.js';
import { openRuntime } from '../../dist/gateway/runtime.js';
import { liveMemory } from './live-memory.cjs';

const [db, plugins, typeName] = process.argv.slice(2);
const runtime = await openRuntime({ db, plugins });
const lease = await runtime.acquire();
const session = lease.generation.openSession(SYSTEM, { unlimited: true });
const type = session.model.types.get(typeName);
const fields = [...type.fields.values()];
const selection = session.select(type, fields);

async function loadAll() {
  const records = [];
  for (let after = null; after !== undefined; ) {
    const page = await session.page([selection], { first: 1000, after });
    records.push(...page.records);
    after = page.hasNextPage ? page.cursor(page.records.length - 1) : undefined;
  }
  return records;
}

/** Has the record's values and bookkeeping. Names and values are shared with the record, not copied. */
function toMap(record) {
  const map = new Map(
    ['id', 'version', 'createdAt', 'updatedAt', 'owner'].map((name) => [name, record[name]]),
  );
  for (const field of fields) {
    const value = record.get(field);
    if (value !== undefined) map.set(field.name, value);
  }
  return map;
}

async function liveBytes() {
  const { heapUsed, external } = await liveMemory();
  return heapUsed + external;
}

// The first pass compiles the code and prepares the statements, which are not the records' cost.
await loadAll().then(() => {});
const empty = await liveBytes();
const held = {};
await loadAll().then((records) => Object.assign(held, { records }));
const recordBytes = (await liveBytes()) - empty;
held.maps = held.records.splice(0).map(toMap);
const mapBytes = (await liveBytes()) - empty;

const count = held.maps.length;
const values = held.maps.reduce((total, map) => total + map.size - 5, 0);
console.log(JSON.stringify({ count, values, recordBytes, mapBytes }));
lease.release();
await runtime.close();
