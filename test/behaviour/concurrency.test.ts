import { expect, test } from 'vitest';
import { onBothDatabases, range } from './suite.ts';

const fields = Object.fromEntries(range(20).map((n) => [`f${n}`, 'Int']));
const plugin = {
  name: 'races',
  types: {
    Card: { key: 'code', fields: { code: 'String!', ...fields, links: '[Card]' } },
    Pin: { fields: { card: 'Card!' } },
  },
};

onBothDatabases('concurrent writers', [plugin], (api) => {
  const race = (field) => Promise.all(range(20).map((n) => api.execute(`mutation { ${field(n)} }`)));
  const outcomes = (results) => results.map(({ errors }) => errors?.[0].extensions.code ?? 'ok').sort();
  const ONE_WINS = [...Array(19).fill('CONFLICT'), 'ok'];
  const ALL_WIN = Array(20).fill('ok');

  test('updates of different fields all survive, and each sees its own version', async () => {
    const [id] = await api.create('Card', [{ code: 'fields' }]);
    const results = await race((n) => `updateCard(id: "${id}", input: { f${n}: ${n} }) { _version }`);
    expect(results.map(({ data }) => data.updateCard._version).sort((a, b) => a - b)).toEqual(
      range(20).map((n) => n + 2),
    );
    expect(Object.values(await api.one(`{ card(id: "${id}") { ${Object.keys(fields)} } }`))).toEqual(
      range(20),
    );
  });

  test('of writers with the same ifVersion, one wins', async () => {
    const [id] = await api.create('Card', [{ code: 'version' }]);
    const results = await race((n) => `updateCard(id: "${id}", input: { f0: ${n} }, ifVersion: 1) { f0 }`);
    expect(outcomes(results)).toEqual(ONE_WINS);
    const winner = results.findIndex(({ errors }) => !errors);
    expect(await api.one(`{ card(id: "${id}") { f0 _version } }`)).toEqual({ f0: winner, _version: 2 });
  });

  test('of creates with one key, one wins', async () => {
    expect(outcomes(await race(() => 'createCard(input: { code: "key" }) { id }'))).toEqual(ONE_WINS);
    expect(await api.column('cards(where: { code: { eq: "key" } })', 'code')).toEqual(['key']);
  });

  test('upserts of one key all succeed on one record', async () => {
    expect(
      outcomes(await race((n) => `upsertCards(inputs: [{ code: "upsert", f${n}: ${n} }]) { id }`)),
    ).toEqual(ALL_WIN);
    expect(await api.column('cards(where: { code: { eq: "upsert" } })', '_version')).toEqual([20]);
  });

  test('additions to one list of references all survive', async () => {
    const [id, ...others] = await api.create(
      'Card',
      range(21).map((n) => ({ code: `link ${n}` })),
    );
    expect(
      outcomes(
        await race(
          (n) => `updateCard(id: "${id}", input: { links: { add: [{ id: ${others[n]} }] } }) { id }`,
        ),
      ),
    ).toEqual(ALL_WIN);
    expect(await api.one(`{ card(id: "${id}") { links { totalCount } } }`)).toEqual({
      links: { totalCount: 20 },
    });
  });

  test('a record is either deleted or referred to, never both', async () => {
    const cards = await api.create(
      'Card',
      range(10).map((n) => ({ code: `pinned ${n}` })),
    );
    const results = await race((n) => {
      const id = cards[n >> 1];
      return [0, 3].includes(n % 4)
        ? `deleteCard(id: ${id})`
        : `createPin(input: { card: { id: ${id} } }) { id }`;
    });
    for (const n of range(10))
      expect(results.slice(2 * n, 2 * n + 2).filter(({ errors }) => !errors)).toHaveLength(1);
    expect((await api.one('{ pins { nodes { card { id } } } }')).nodes).not.toContainEqual({ card: null });
  });
});
