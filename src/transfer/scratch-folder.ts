import { mkdtempSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';

/** The folder holds users' data, so it is private and is removed even if the process exits meanwhile. */
export async function withScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'attrium-'));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  // By default a signal ends the process without an `exit` event.
  const exit = (signal: NodeJS.Signals) => process.exit(128 + constants.signals[signal]);
  process.once('exit', remove).once('SIGINT', exit).once('SIGTERM', exit);
  try {
    return await work(folder);
  } finally {
    process.off('exit', remove).off('SIGINT', exit).off('SIGTERM', exit);
    remove();
  }
}
