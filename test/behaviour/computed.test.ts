import { beforeAll, expect, test } from 'vitest';
import { onBothDatabases, QUIET } from './suite.ts';

const plugin = {
  name: 'rooms',
  objects: {
    Size: {
      fields: { width: 'Int', depth: 'Int' },
      computed: {
        area: { type: 'Int', needs: ['width', 'depth'], resolve: ({ width, depth }) => width * depth },
      },
    },
    Tour: { fields: { start: 'Room', stops: '[Room]' } },
  },
  types: {
    Room: {
      fields: { name: 'String', size: 'Size', rugs: '[Size]', doors: '[Room]' },
      computed: {
        doubled: {
          type: 'Size',
          needs: ['size.width'],
          resolve: ({ size }) => size && { width: size.width * 2, depth: 1 },
        },
        exit: { type: 'Room', needs: ['doors'], resolve: ({ doors }) => doors[0] },
        around: { type: '[Room]', needs: ['doors'], resolve: ({ doors }) => [...doors, '999999'] },
        tour: { type: 'Tour', needs: ['doors'], resolve: ({ id, doors }) => ({ start: id, stops: doors }) },
        letters: {
          type: '[String]',
          needs: ['name'],
          resolve({ name }) {
            if (name === 'Den') throw new Error('The plugin failed.');
            return [...name];
          },
        },
      },
    },
  },
};

onBothDatabases(
  'computed fields in responses',
  [plugin],
  (api) => {
    let hall: string;
    beforeAll(async () => {
      const doors = (await api.create('Room', [{ name: 'Den' }, { name: 'Loo' }])).map((id) => ({ id }));
      [hall] = await api.create('Room', [
        {
          name: 'Hall',
          size: { width: 2, depth: 5 },
          rugs: [
            { width: 1, depth: 3 },
            { width: 2, depth: 2 },
          ],
          doors,
        },
      ]);
    });
    const read = (selection) => api.one(`{ room(id: ${hall}) { ${selection} } }`);

    test('in an object, it gets what it needs at each place, though none of that is selected', async () => {
      expect(await read('size { area } rugs { area } doubled { width area }')).toEqual({
        size: { area: 10 },
        rugs: [{ area: 3 }, { area: 4 }],
        doubled: { width: 4, area: 4 },
      });
    });

    test('records that it returns are loaded with their own selections, and missing ones left out', async () => {
      expect(await read('exit { name exit { id } } around { name }')).toEqual({
        exit: { name: 'Den', exit: null },
        around: [{ name: 'Den' }, { name: 'Loo' }],
      });
    });

    test('references in an object that it returns can be followed and paged', async () => {
      expect(
        await read(
          'tour { start { name } stops(where: { name: { neq: "Den" } }) { totalCount nodes { name } } }',
        ),
      ).toEqual({
        tour: { start: { name: 'Hall' }, stops: { totalCount: 1, nodes: [{ name: 'Loo' }] } },
      });
    });

    test('a failure costs only that field of that record', async () => {
      const { data, errors } = await api.execute('{ rooms(first: 2) { nodes { name letters } } }');
      expect(data.rooms.nodes).toEqual([
        { name: 'Den', letters: null },
        { name: 'Loo', letters: ['L', 'o', 'o'] },
      ]);
      expect(errors.map(({ path }) => path)).toEqual([['rooms', 'nodes', 0, 'letters']]);
    });
  },
  QUIET,
);
