// Albums and artists of the Chinook sample database, by Luis Rocha (lerocha/chinook-database, MIT).
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const chinookPlugin = {
  name: 'chinook',
  types: {
    Artist: { key: 'number', fields: { number: 'Int!', name: 'String' } },
    Album: { fields: { title: 'String!', artist: 'Artist' } },
  },
};

/** Undefined unless ATTRIUM_TEST_DATA names the folder that holds chinook/. */
export function readChinook() {
  const folder = process.env.ATTRIUM_TEST_DATA;
  if (!folder) return undefined;
  const table = (name) =>
    readFileSync(join(folder, 'chinook', `${name}.jsonl`), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  return { artists: table('Artist'), albums: table('Album') };
}
