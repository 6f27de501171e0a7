import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { onBothDatabases } from './suite.ts';

const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

function examplesIn(page) {
  return Array.from(
    readFileSync(inProject(page), 'utf8').matchAll(/```graphql\n(.*?)```/gs),
    ([, source]) => source,
  );
}

onBothDatabases(
  "the manual's examples",
  inProject('plugins'),
  (api) => {
    test.each(examplesIn('docs/queries.md').map((source, index) => [index + 1, source]))(
      'query %i finds something',
      async (_, source) => {
        const found = await api.one(source);
        expect(Object.keys(found.nodes ?? found.edges ?? found)).not.toEqual([]);
      },
    );

    test('the mutations run in order', async () => {
      const [create, ...rest] = examplesIn('docs/mutations.md');
      const { id } = await api.one(create);
      const results = {};
      for (const source of rest) Object.assign(results, await api.query(source, { id }));
      expect(results).toMatchObject({
        updatePart: { _version: 2, size: { width: 240, height: 30 } },
        _set: { fits: [{ year: 2017 }] },
        _setMeta: { _meta: [{ key: 'tested', type: 'Date', value: '2024-03-10' }] },
        updateParts: 2,
        deleteParts: 1,
        _putPlugin: { applied: false },
      });
    });
  },
  { seed: true },
);
