import { buildClientSchema, getIntrospectionQuery } from 'graphql';
import { expect, test } from 'vitest';
import { onBothDatabases, range } from './suite.ts';

const names = (count) => range(count).map((n) => `f${n}`);
const filled = (count, make) => Object.fromEntries(names(count).map((name, n) => [name, make(n)]));

const wide = { name: 'wide', types: { Row: { fields: filled(10_000, () => 'Int') } } };

onBothDatabases('a type of 10,000 fields', [wide], (api) => {
  let ids: string[];

  test('takes records with 2, 600 and all of its values', async () => {
    ids = await api.create('Row', [{ f0: 0, f9999: -1 }, filled(600, (n) => n), filled(10_000, (n) => n)]);
    const { nodes } = await api.one('{ rows { nodes { f9999 _values { path } } } }');
    expect(nodes.map(({ f9999, _values }) => [f9999, _values.length])).toEqual([
      [-1, 2],
      [null, 600],
      [9999, 10_000],
    ]);
  });

  test('answers a selection of 300 fields', async () => {
    expect(await api.one(`{ row(id: ${ids[1]}) { ${names(300)} } }`)).toEqual(filled(300, (n) => n));
  });

  test('is filtered on 70 fields at once, and ordered by its last', async () => {
    const source =
      'query ($where: RowWhere) { rows(where: $where, orderBy: [{ f9999: DESC }]) { nodes { id } } }';
    const find = async (where) => (await api.one(source, { where })).nodes.map(({ id }) => ids.indexOf(id));
    expect(await find(filled(70, (eq) => ({ eq })))).toEqual([2, 1]);
    expect(await find({ _or: names(70).map((name) => ({ [name]: { eq: 0 } })) })).toEqual([2, 0, 1]);
    expect(await find({ f9999: { lt: 0 } })).toEqual([0]);
  });

  test('has 600 values changed and cleared in one update', async () => {
    const source = `mutation ($input: RowUpdate!) { updateRow(id: ${ids[1]}, input: $input) { f599 _values { path } } }`;
    const { f599, _values } = await api.one(source, { input: filled(600, (n) => (n % 2 ? -n : null)) });
    expect([f599, _values.length]).toEqual([-599, 300]);
  });

  test('is introspected', async () => {
    const schema = buildClientSchema(await api.query(getIntrospectionQuery()));
    expect(Object.keys(schema.getType('Row').getFields())).toEqual(expect.arrayContaining(['f0', 'f9999']));
    const [{ paths }] = await api.one('{ _types { paths { path } } }');
    expect(paths.map(({ path }) => path)).toEqual(names(10_000));
  });
});

const links = {
  name: 'links',
  types: {
    Leaf: { plural: 'leafs', fields: { n: 'Int' } },
    Bundle: { fields: { links: '[Link]' } },
  },
  objects: { Link: { fields: { leaf: 'Leaf' } } },
};

onBothDatabases('a batch of 40,000 records', [links], (api) => {
  test('is written and loaded, past any limit on SQL variables', async () => {
    const leaves = await api.create(
      'Leaf',
      range(40_000).map((n) => ({ n })),
    );
    await api.create(
      'Bundle',
      range(40).map((n) => ({
        links: leaves.slice(n * 1000, n * 1000 + 1000).map((id) => ({ leaf: { id } })),
      })),
    );
    const { nodes } = await api.one('{ bundles { nodes { links { leaf { n } } } } }');
    expect(nodes.flatMap((bundle) => bundle.links.map(({ leaf }) => leaf.n))).toEqual(range(40_000));
  });
});
