import { defineConfig } from 'vite';

export default defineConfig({
  // Relative, so that the page works under any prefix that a proxy gives it.
  base: './',
  build: {
    outDir: '../../dist/ui',
    emptyOutDir: true,
    license: { fileName: 'licenses.md' },
    // The grid library is most of the bundle, and the first screen needs it.
    chunkSizeWarningLimit: 1200,
  },
});
