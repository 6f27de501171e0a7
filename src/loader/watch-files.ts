import { extname, relative, sep } from 'node:path';
import { EXTENSIONS, statOf } from './discover.ts';

/**
 * A save is often several events. The wait also outlasts the 50 ms in which chokidar drops further changes to
 * a file, so the load that follows sees those too.
 */
const QUIET_MS = 80;

const POLL_MS = 200;

export interface Watcher {
  /** Watches these files outside the folder, in place of the earlier ones. They need not exist. */
  follow(files: Iterable<string>): void;
  close(): Promise<void>;
}

export const isInside = (folder: string, path: string) => path === folder || path.startsWith(folder + sep);

function stampOf(file: string): string {
  const stat = statOf(file);
  return stat?.isFile() ? `${stat.ino} ${stat.size} ${stat.ctimeMs}` : '';
}

/** Single files are polled, since events miss one that is not there yet or whose folder is replaced. */
function pollFiles(files: readonly string[], notice: () => void) {
  let stamps = new Map(files.map((file) => [file, stampOf(file)]));
  const timer = setInterval(() => {
    for (const [file, before] of stamps) {
      const stamp = stampOf(file);
      if (stamp === before) continue;
      stamps.set(file, stamp);
      notice();
    }
  }, POLL_MS).unref();
  return {
    follow(next: readonly string[]): void {
      // A file that is new here may have changed since the load read it.
      if (next.some((file) => !stamps.has(file))) notice();
      stamps = new Map(next.map((file) => [file, stamps.get(file) ?? stampOf(file)]));
    },
    stop: () => clearInterval(timer),
  };
}

export async function watchFiles(
  folder: string,
  others: Iterable<string>,
  onChange: () => void,
): Promise<Watcher> {
  const { watch } = await import('chokidar');
  const outside = (files: Iterable<string>) => [...files].filter((file) => !isInside(folder, file));
  const ignored = (path: string) =>
    isInside(folder, path) && relative(folder, path).split(sep).includes('node_modules');

  let timer: NodeJS.Timeout | undefined;
  const notice = () => {
    clearTimeout(timer);
    timer = setTimeout(onChange, QUIET_MS);
  };
  const poller = pollFiles(outside(others), notice);
  const watcher = watch(folder, { ignoreInitial: true, ignored, ignorePermissionErrors: true });
  watcher.on('all', (event, path) => {
    if (event.endsWith('Dir') || EXTENSIONS.includes(extname(path))) notice();
  });
  // A change may have gone unseen, and a load finds out.
  watcher.on('error', notice);
  await new Promise<void>((resolve) => watcher.once('ready', resolve));
  return {
    follow: (files) => poller.follow(outside(files)),
    close() {
      poller.stop();
      clearTimeout(timer);
      return watcher.close();
    },
  };
}
