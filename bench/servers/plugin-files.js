import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../setup/scope.js';

/** Saves a definition as a TypeScript plugin. `code` adds properties that JSON cannot hold. */
export function savePlugin(folder, definition, code = '') {
  const source = `import { definePlugin } from 'attrium';

export default definePlugin({ ...${JSON.stringify(definition)}, ${code} });
`;
  writeFileSync(join(folder, `${definition.name}.ts`), source);
}

/** A plugins folder that lasts as long as the scope. */
export function pluginFolder(definitions) {
  const folder = scratchFolder();
  for (const definition of definitions) savePlugin(folder, definition);
  return folder;
}
