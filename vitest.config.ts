import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (file: string) => fileURLToPath(new URL(`src/${file}`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^attrium$/, replacement: source('index.ts') },
      { find: /^attrium\/testing$/, replacement: source('testing.ts') },
      // Vite would pick graphql's ES build, and the libraries that Node loads would get a second copy.
      { find: /^graphql$/, replacement: 'graphql/index.js' },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    setupFiles: 'test/support/file-setup.ts',
    // `npm test` builds first, so tests of real processes can start the build instead of the source.
    env: process.env.npm_lifecycle_event === 'test' ? { ATTRIUM_TEST_BUILT: '1' } : {},
    maxWorkers: 2,
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
});
