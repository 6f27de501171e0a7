// Runs on any Node: installs what the benchmark needs, then hands over to the benchmark's own Node.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { readOptions } from './options.js';
import { buildSqliteAddon, installPackages } from './setup/install.js';
import { BENCH, NODE, NODE_FLAGS } from './setup/paths.js';

// A wrong flag should not have to wait for an install.
readOptions();
installPackages();

const child = spawn(NODE, [...NODE_FLAGS, join(BENCH, 'main.js'), ...process.argv.slice(2)], {
  stdio: 'inherit',
  env: { ...process.env, NODE_ENV: 'production', BENCH_SQLITE_ADDON: buildSqliteAddon() },
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
child.on('exit', (code) => process.exit(code ?? 1));
