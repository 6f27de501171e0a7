import Sqlite from 'better-sqlite3';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { RecordCache } from '../../src/store/cache/record-cache.ts';
import { StoredRecord } from '../../src/store/record.ts';
import { eventually, startChanging } from '../support/changing-gateway.ts';
import { DATABASES } from '../support/databases.ts';
import { startGateway } from '../support/gateway.ts';

const STAMPS_ALONE = /SELECT e\.id, e\.stamp/;
const PARTS = '{ parts { nodes { name stock vendor { name } } } }';

const shop = (fields = {}, part = {}) => ({
  name: 'shop',
  types: {
    Vendor: { key: 'name', fields: { name: 'String!' }, access: { read: ['public'] } },
    Part: { fields: { name: 'String', stock: 'Int', vendor: 'Vendor', ...fields }, ...part },
  },
});

/** Repeats a query until its records come from the cache, and gives its answer. */
async function warm(gateway, source = PARTS, caller?) {
  for (let n = 0; n < 20; n++) await gateway.query(source, {}, caller);
  gateway.statements.length = 0;
  const answer = await gateway.query(source, {}, caller);
  expect(gateway.statements[0]).toMatch(STAMPS_ALONE);
  return answer.parts.nodes;
}

const parts = async (gateway, source = PARTS, caller?) =>
  (await gateway.query(source, {}, caller)).parts.nodes;

describe.each(DATABASES)('the record cache on %s', (kind) => {
  async function twoGateways(plugin = shop(), options = {}) {
    const reader = await startChanging(kind, [plugin], options);
    const writer = await startChanging(kind, [plugin], { db: reader.db });
    const vendor = await writer.data.create('Vendor', { name: 'Acme' });
    const [pad, disc] = await writer.data.createMany('Part', [
      { name: 'Pad', stock: 1, vendor: { name: 'Acme' } },
      { name: 'Disc', stock: 2 },
    ]);
    return { reader, writer, vendor, pad, disc };
  }

  test('answers with one statement for each level, and loads no value', async () => {
    const { reader } = await twoGateways();
    expect(await warm(reader)).toEqual([
      { name: 'Pad', stock: 1, vendor: { name: 'Acme' } },
      { name: 'Disc', stock: 2, vendor: null },
    ]);
    expect(reader.statements).toEqual([
      expect.stringMatching(STAMPS_ALONE),
      expect.stringMatching(STAMPS_ALONE),
    ]);
  });

  test('is not used when its size is 0', async () => {
    const { reader } = await twoGateways(shop(), { limits: { cacheBytes: 0 } });
    for (let n = 0; n < 20; n++) await parts(reader);
    expect(reader.statements.filter((text) => text.includes('e.stamp'))).toEqual([]);
  });

  test("shows each of another gateway's writes at once, for one more statement", async () => {
    const { reader, writer, vendor, pad, disc } = await twoGateways();
    await warm(reader);
    await writer.data.create('Part', { name: 'Bolt' });
    reader.statements.length = 0;
    expect((await parts(reader)).map(({ name }) => name)).toEqual(['Pad', 'Disc', 'Bolt']);
    expect(reader.statements).toHaveLength(3);

    await writer.data.update('Part', pad.id, { stock: null });
    await writer.data.update('Vendor', vendor.id, { name: 'Apex' });
    await writer.data.delete('Part', disc.id);
    expect((await parts(reader))[0]).toEqual({ name: 'Pad', stock: null, vendor: { name: 'Apex' } });
    await writer.data.delete('Vendor', vendor.id);
    expect(await parts(reader)).toEqual([
      { name: 'Pad', stock: null, vendor: null },
      { name: 'Bolt', stock: null, vendor: null },
    ]);
  });

  test('shows the values that a change of the catalog fills in, which makes no new version', async () => {
    const { reader, writer } = await twoGateways();
    await writer.data.create('Part', { name: 'Bolt' });
    await warm(reader);
    expect(await writer.load(shop({ stock: { type: 'Int!', default: 7 } }))).toEqual([]);
    expect((await parts(reader)).map(({ stock }) => stock)).toEqual([1, 2, 7]);
  });

  test('shows a reference as gone when a gateway that does not know the field has unset it', async () => {
    const label = { type: 'String', needs: ['spare'], resolve: ({ spare }) => spare?.id ?? 'none' };
    const { reader, writer, vendor, pad } = await twoGateways();
    await reader.load(shop({ spare: 'Vendor' }, { computed: { label } }));
    const other = await reader.data.create('Vendor', { name: 'Other' });
    await reader.data.update('Part', pad.id, { spare: { id: other.id }, vendor: { id: vendor.id } });
    const source = '{ parts(first: 1) { nodes { label } } }';
    expect(await warm(reader, source)).toEqual([{ label: other.id }]);
    await eventually(() => writer.data.delete('Vendor', other.id));
    expect(await parts(reader, source)).toEqual([{ label: 'none' }]);
  });

  test('keeps nothing of a write that was undone', async () => {
    const afterUpdate = async ({ record }, { data }) => {
      await data.find('Part', { select: ['name', 'stock', 'vendor.name'] });
      if (record.stock === 13) throw new Error('Unlucky');
    };
    const { reader, pad } = await twoGateways(shop({}, { hooks: { afterUpdate } }));
    await warm(reader);
    const update = (stock) =>
      reader.execute(`mutation { updatePart(id: ${pad.id}, input: { stock: ${stock} }) { name } }`);
    expect((await update(13)).errors).toHaveLength(1);
    expect((await parts(reader))[0].stock).toBe(1);
    expect((await update(14)).errors).toBeUndefined();
    expect((await parts(reader))[0].stock).toBe(14);
  });

  test("gives nobody a record or a value that an admin's reads left there", async () => {
    const stock = { type: 'Int', access: { read: ['role:buyer'] } };
    const { reader } = await twoGateways(
      shop({ stock }, { access: { read: [() => ({ name: { eq: 'Pad' } })] } }),
    );
    await warm(reader);
    const pad = { name: 'Pad', vendor: { name: 'Acme' } };
    expect(await parts(reader, PARTS, { id: 'ann' })).toEqual([{ ...pad, stock: null }]);
    expect(await parts(reader, PARTS, { id: 'bob', roles: ['buyer'] })).toEqual([{ ...pad, stock: 1 }]);
  });

  test('never pairs a place in a page with values from later, while another gateway writes', async () => {
    const plugin = shop({}, { access: { read: [() => ({ stock: { gt: 0 } })] } });
    const { reader, writer, pad } = await twoGateways(plugin);
    await writer.data.createMany('Part', Array(8).fill({ name: 'Bolt', stock: 1 }));
    const source = '{ parts { nodes { name stock } } }';
    await warm(reader, source, {});
    let writing = true;
    const writes = (async () => {
      for (let n = 0; n < 200; n++) {
        await writer.data.update(
          'Part',
          pad.id,
          n % 2 ? { name: 'Pad', stock: n } : { name: 'Secret', stock: 0 },
        );
      }
      writing = false;
    })();
    const seen = new Set();
    while (writing) for (const { name } of await parts(reader, source, {})) seen.add(name);
    await writes;
    expect([...seen].sort()).toEqual(['Bolt', 'Disc', 'Pad']);
  });

  test('requests that run together share a load, and each gets its own record', async () => {
    const gateway = await startGateway(kind, [shop()]);
    const inputs = Array.from({ length: 10 }, (_, stock) => ({ stock }));
    const created = await gateway.data.createMany('Part', inputs);
    gateway.statements.length = 0;
    const read = ({ id }) => gateway.query('query ($id: ID) { part(id: $id) { stock } }', { id });
    expect((await Promise.all(created.map(read))).map(({ part }) => part)).toEqual(inputs);
    expect(gateway.statements).toHaveLength(1);
  });
});

test('a record that turns unreadable between its stamp and its values is left out', async () => {
  let beforeValues = () => {};
  const onStatement = (text) => text.includes('string_agg') && beforeValues();
  const plugin = shop({}, { access: { read: [() => ({ stock: { gt: 0 } })] } });
  const gateway = await startGateway('sqlite', [plugin], { onStatement });
  const source = '{ parts { nodes { name } } }';
  await gateway.data.create('Part', { name: 'Pad', stock: 1 });
  await warm(gateway, source, {});
  const { id } = await gateway.data.create('Part', { name: 'Disc', stock: 1 });
  // Only a second connection can write in the middle of a read.
  beforeValues = () => {
    new Sqlite(gateway.db)
      .exec(`UPDATE attrium_values SET txt = 'Secret' WHERE txt = 'Disc';
        DELETE FROM attrium_values WHERE entity = ${id} AND num = 1;
        UPDATE attrium_entities SET stamp = 1 WHERE id = ${id}`)
      .close();
  };
  expect(await parts(gateway, source, {})).toEqual([{ name: 'Pad' }]);
});

test('a full cache gives back what was last kept, exactly, or nothing', () => {
  const selections = Array.from({ length: 6 }, () => ({}));
  const text = fc.string({ unit: 'binary', maxLength: 40 });
  const json = fc.jsonValue({ maxDepth: 2 }).map((value) => JSON.parse(JSON.stringify([value])));
  const value = fc.oneof(text, fc.double({ noNaN: true }), fc.boolean(), json);
  const entry = fc.record({
    selection: fc.constantFrom(...selections),
    id: fc.oneof(fc.integer({ min: 1, max: 40 }), fc.constant(2 ** 50)),
    owner: fc.option(text),
    cells: fc.array(fc.tuple(fc.oneof(fc.nat(300), fc.nat(65_000)), value), { maxLength: 6 }),
  });
  let hits = 0;
  const property = (bytes, entries) => {
    const cache = new RecordCache(bytes);
    const kept = entries.map(({ selection, id, owner, cells }, stamp) => {
      const slots = String.fromCharCode(...cells.map(([slot]) => slot));
      const values = cells.map(([, each]) => each);
      const record = new StoredRecord(selection, id, stamp + 1, 1.7e12, 1.8e12, owner, slots, values);
      cache.of(selection).keep(record, stamp);
      return record;
    });
    kept.forEach((record, stamp) => {
      const found = cache.of(record.selection).get(record.id, stamp);
      if (found) expect(found).toStrictEqual(record);
      hits += found ? 1 : 0;
      expect(cache.of(record.selection).get(record.id, -1)).toBeUndefined();
    });
  };
  const sizes = fc.constantFrom(1, 100, 1000, 4096, 100_000);
  fc.assert(fc.property(sizes, fc.array(entry, { minLength: 20, maxLength: 100 }), property), { seed: 1 });
  expect(hits).toBeGreaterThan(500);
});
