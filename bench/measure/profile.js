import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE } from '../setup/paths.js';

/** Runs `work`, during which each server writes a CPU profile that is named after it and `label`. */
export async function profiled(servers, label, work) {
  for (const server of servers) await server.ask('startProfile');
  const result = await work();
  for (const server of servers) {
    const folder = join(CACHE, 'profiles');
    const file = join(folder, `${`${label}-${server.name}`.replace(/\W+/g, '-')}.cpuprofile`);
    mkdirSync(folder, { recursive: true });
    await server.ask('stopProfile', file);
    console.error(`  wrote ${file}`);
  }
  return result;
}
