import { createRequire } from 'node:module';

/** Attrium's own version, which a plugin's `attrium` range is checked against. */
export const VERSION: string = createRequire(import.meta.url)('../../package.json').version;
