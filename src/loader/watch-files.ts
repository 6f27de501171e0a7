import { extname, relative, sep } from 'node:path';
import { EXTENSIONS } from './discover.ts';

/**
 * A save is often several events. The wait also outlasts the 50 ms in which chokidar drops further changes to
 * a file, so the load that follows sees those too.
 */
const QUIET_MS = 80;

export interface Watcher {
  /** Watches files outside the folder as well. */
  add(files: Iterable<string>): void;
  close(): Promise<void>;
}

export const isInside = (folder: string, path: string) => path === folder || path.startsWith(folder + sep);

export async function watchFiles(
  folder: string,
  others: Iterable<string>,
  onChange: () => void,
): Promise<Watcher> {
  const { watch } = await import('chokidar');
  const extra = new Set<string>();
  const fresh = (files: Iterable<string>) =>
    [...files].filter((file) => !isInside(folder, file) && !extra.has(file) && extra.add(file));
  const ignored = (path: string) =>
    isInside(folder, path) && relative(folder, path).split(sep).includes('node_modules');

  let timer: NodeJS.Timeout | undefined;
  const notice = () => {
    clearTimeout(timer);
    timer = setTimeout(onChange, QUIET_MS);
  };
  const watcher = watch([folder, ...fresh(others)], {
    ignoreInitial: true,
    ignored,
    ignorePermissionErrors: true,
  });
  watcher.on('all', (event, path) => {
    if (event.endsWith('Dir') || EXTENSIONS.includes(extname(path))) notice();
  });
  // A change may have gone unseen, and a load finds out.
  watcher.on('error', notice);
  await new Promise<void>((resolve) => watcher.once('ready', resolve));
  return {
    add: (files) => void watcher.add(fresh(files)),
    close() {
      clearTimeout(timer);
      return watcher.close();
    },
  };
}
