import { createRequire } from 'node:module';

export type Esbuild = typeof import('esbuild');

/**
 * A private copy of esbuild, to be stopped after a load. Its helper process would otherwise hold its memory
 * for as long as the server runs, and stopping the shared copy would break an application that also uses it.
 */
export function startCompiler(): Esbuild {
  const require = createRequire(import.meta.url);
  const path = require.resolve('esbuild');
  const shared = require.cache[path];
  delete require.cache[path];
  try {
    return require(path);
  } finally {
    if (shared) require.cache[path] = shared;
    else delete require.cache[path];
  }
}
