import { expect, test } from 'vitest';
import { onBothDatabases } from './suite.ts';

const owners = { name: 'owners', types: { Owner: { fields: { name: 'String' } } } };
const pets = {
  name: 'pets',
  requires: { owners: '*' },
  objects: { Visit: { fields: { note: 'String', by: 'Owner' } } },
  types: {
    Licence: { fields: { owner: 'Owner!' } },
    Pet: {
      fields: {
        owner: { type: 'Owner', onDelete: 'cascade', inverse: 'pets' },
        mate: { type: 'Pet', onDelete: 'cascade' },
      },
    },
    Toy: { fields: { pet: { type: 'Pet!', onDelete: 'cascade' } } },
    Claim: { fields: { toy: 'Toy!' } },
    Vet: { fields: { favourite: 'Owner', clients: '[Owner]', visits: '[Visit]' } },
  },
};

onBothDatabases('deleting a target', [{ ...owners, version: '1.0.0' }, pets], (api) => {
  const one = async (type, input = {}) => (await api.create(type, [input]))[0];
  const exists = async (id) => (await api.one(`{ node(id: "${id}") { id } }`)) !== null;

  test('a required reference restricts, until its record is gone', async () => {
    const id = await one('Owner');
    const licence = await one('Licence', { owner: { id } });
    expect(await api.failure(`mutation { deleteOwner(id: "${id}") }`)).toMatchObject({
      code: 'CONFLICT',
      message: expect.stringContaining('Licence'),
    });
    await api.query(`mutation { deleteLicence(id: "${licence}") deleteOwner(id: "${id}") }`);
    expect(await exists(id)).toBe(false);
  });

  test('an optional reference is unset, in lists and objects too', async () => {
    const [gone, kept] = (await api.create('Owner', [{}, {}])).map((id) => ({ id }));
    const vet = await one('Vet', {
      favourite: gone,
      clients: [gone, kept],
      visits: [{ note: 'a', by: gone }, { by: kept }],
    });
    await api.query(`mutation { deleteOwner(id: "${gone.id}") }`);
    expect(
      await api.one(
        `{ vet(id: "${vet}") { _version favourite { id } clients { totalCount nodes { id } } visits { note by { id } } } }`,
      ),
    ).toEqual({
      _version: 2,
      favourite: null,
      clients: { totalCount: 1, nodes: [kept] },
      visits: [
        { note: 'a', by: null },
        { note: null, by: kept },
      ],
    });
    expect(await api.column('vets(where: { favourite: { _exists: true } })', 'id')).toEqual([]);
  });

  test('a cascade runs through several types and round a cycle', async () => {
    const owner = await one('Owner');
    const cat = await one('Pet', { owner: { id: owner } });
    const mate = await one('Pet', { mate: { id: cat } });
    await api.query(`mutation { updatePet(id: "${cat}", input: { mate: { id: "${mate}" } }) { id } }`);
    const toy = await one('Toy', { pet: { id: mate } });
    expect(await api.one(`mutation { deleteOwners(where: { id: { eq: "${owner}" } }) }`)).toBe(1);
    expect(await Promise.all([owner, cat, mate, toy].map(exists))).toEqual([false, false, false, false]);
  });

  test('a restriction at the end of a cascade stops all of it', async () => {
    const owner = await one('Owner');
    const pet = await one('Pet', { owner: { id: owner } });
    const toy = await one('Toy', { pet: { id: pet } });
    await one('Claim', { toy: { id: toy } });
    expect((await api.failure(`mutation { deleteOwner(id: "${owner}") }`)).code).toBe('CONFLICT');
    expect(await Promise.all([owner, pet, toy].map(exists))).toEqual([true, true, true]);
  });
});
