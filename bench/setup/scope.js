import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE } from './paths.js';

const cleanups = [];

/** Runs `cleanup` when the innermost `scoped` call ends. */
export function defer(cleanup) {
  cleanups.push(cleanup);
}

/** Runs `work`, then whatever it deferred, last first, even if it failed. */
export async function scoped(work) {
  const depth = cleanups.length;
  try {
    return await work();
  } finally {
    while (cleanups.length > depth) await cleanups.pop()();
  }
}

/** A new folder that lasts as long as the scope. */
export function scratchFolder() {
  mkdirSync(join(CACHE, 'scratch'), { recursive: true });
  const folder = mkdtempSync(join(CACHE, 'scratch/run-'));
  defer(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
