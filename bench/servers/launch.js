import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BENCH, NODE, NODE_FLAGS } from '../setup/paths.js';
import { defer, scratchFolder } from '../setup/scope.js';

// Settings in the caller's shell must not change what is measured, or point it at another database.
const INHERITED = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(ATTRIUM_|DATABASE_URL$|PORT$|HOST$)/.test(name)),
);

/** Runs a script on the benchmark's Node, with the probe, until it ends or the scope does. */
export function launch(args, { env, nodeFlags = [] } = {}) {
  const cwd = scratchFolder();
  const [outputFile, logFile, peakFile] = ['stdout', 'stderr', 'peak'].map((name) => join(cwd, name));
  const streams = [outputFile, logFile].map((file) => openSync(file, 'w'));
  const flags = [...NODE_FLAGS, '--require', join(BENCH, 'servers/probe.cjs'), ...nodeFlags];
  const started = performance.now();
  const child = spawn(NODE, [...flags, ...args], {
    cwd,
    env: { ...INHERITED, ...env, BENCH_PEAK_FILE: peakFile },
    stdio: ['ignore', ...streams, 'ipc'],
  });
  streams.forEach(closeSync);
  const exited = once(child, 'exit');
  defer(async () => {
    const timer = setTimeout(() => child.kill('SIGKILL'), 5000);
    child.kill();
    await exited.finally(() => clearTimeout(timer));
  });

  const failure = (what) =>
    new Error(`${args.join(' ')} ${what}. Its log ends:\n${readFileSync(logFile, 'utf8').slice(-3000)}`);

  return {
    started,
    failure,
    isRunning: () => child.exitCode === null && child.signalCode === null,
    signal: (name) => child.kill(name),
    /** Runs one of the probe's commands. */
    async ask(command, argument) {
      child.send({ command, argument });
      const [reply] = await Promise.race([once(child, 'message'), exited]);
      if (!this.isRunning()) throw failure('has stopped');
      return reply.result;
    },
    async finished() {
      const [code, signal] = await exited;
      if (code !== 0) throw failure(`ended with ${signal ?? code}`);
      const seconds = (performance.now() - started) / 1000;
      return { seconds, peakBytes: Number(readFileSync(peakFile, 'utf8')), outputFile };
    },
  };
}
