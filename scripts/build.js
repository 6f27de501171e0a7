// Installs and builds whatever is missing or out of date, so that `npm start` and `npm test` work on a fresh clone.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const TSC = 'node_modules/typescript/bin/tsc';
const VITE = 'node_modules/vite/bin/vite.js';
/** Written last, so it stands for a whole build. */
const LAST_BUILT = 'dist/ui/index.html';

/** Tools write to standard error, because `npm pack --json` and the benchmark own standard output. */
function run(command, args) {
  const shell = command === 'npm' && process.platform === 'win32';
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], shell });
  if (status !== 0) process.exit(status ?? 1);
}

function isBuilt() {
  if (!existsSync(LAST_BUILT)) return false;
  const sources = readdirSync('src', { recursive: true }).map((file) => join('src', file));
  const builtAt = statSync(LAST_BUILT).mtimeMs;
  return [...sources, 'src', 'tsconfig.json', 'package.json'].every(
    (file) => statSync(file).mtimeMs <= builtAt,
  );
}

if (!existsSync(TSC)) {
  if (process.env.npm_lifecycle_event === 'prepare') {
    console.error('Attrium was not built, because its development dependencies are not installed.');
    process.exit(0);
  }
  run('npm', ['ci', '--include=dev', '--no-audit', '--no-fund']);
}

if (!isBuilt()) {
  rmSync('dist', { recursive: true, force: true });
  run(process.execPath, [TSC]);
  chmodSync('dist/cli/main.js', 0o755);
  run(process.execPath, [VITE, 'build', 'src/ui', '--logLevel', 'warn']);
}
