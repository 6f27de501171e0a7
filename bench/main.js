import { describePostgres, stopPostgres } from './databases/postgres.js';
import { printHeader } from './measure/report.js';
import { readOptions } from './options.js';
import { scoped } from './setup/scope.js';

const options = readOptions();
if (!options.prepare) printHeader(options, describePostgres());

let failed = false;
for (const name of options.sections) {
  const started = performance.now();
  try {
    const section = await import(`./sections/${name}.js`);
    await scoped(() => section.prepare?.(options));
    if (options.prepare) continue;
    await scoped(() => section.run(options));
    console.error(`${name} took ${Math.round((performance.now() - started) / 1000)} s`);
  } catch (error) {
    failed = true;
    console.log(`\n**The ${name} section failed.**`);
    console.error(error);
  }
}
await stopPostgres();
process.exit(failed ? 1 : 0);
