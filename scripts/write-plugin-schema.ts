// Run with `npx tsx scripts/write-plugin-schema.ts` after a change to the shape of plugins.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { buildJsonSchema } from '../src/definition/json-schema.ts';

writeFileSync('plugin.schema.json', JSON.stringify(buildJsonSchema()));
execFileSync('npx', ['biome', 'format', '--write', 'plugin.schema.json']);
