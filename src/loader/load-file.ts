import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { type Reading, readDefinition } from '../definition/read-definition.ts';
import { bundlePlugin } from './bundle.ts';
import type { Esbuild } from './compiler.ts';
import { CODE_EXTENSIONS, obstacleAt, statOf } from './discover.ts';
import type { Modules } from './link-packages.ts';
import { type Fault, LoadFailure } from './load-failure.ts';
import { parseData } from './parse-data.ts';
import { runBundle } from './run-bundle.ts';

export interface LoadedPlugin extends Reading {
  readonly source: string;
}

/** What one plugin's file gave when it was last loaded. */
export interface LoadedFile {
  readonly plugin: LoadedPlugin;
  /** The text that gave a value, for telling whether anything has changed since. */
  readonly text: string | undefined;
  /** The real paths of the code that went into it, or that it looked for. */
  readonly files: ReadonlySet<string>;
}

export interface LoadTools {
  readonly hostModules: Modules;
  compiler(): Esbuild;
  /** A path as messages show it. */
  show(file: string): string;
}

/** Its whole text, and the way from there to a value. */
async function prepare(entry: string, files: Set<string>, { compiler, hostModules }: LoadTools) {
  const obstacle = obstacleAt(entry);
  if (obstacle && obstacle !== 'ENOENT')
    throw new LoadFailure([{ message: `it cannot be read (${obstacle}).` }]);
  if (!statOf(entry)?.isFile()) {
    throw new LoadFailure([
      { message: 'there is no such file. Check "attrium.plugin" in its package.json.' },
    ]);
  }
  if (CODE_EXTENSIONS.includes(extname(entry))) {
    const bundle = await bundlePlugin(compiler(), entry, { hostModules, files });
    return { text: bundle.code, evaluate: () => runBundle(bundle, entry, hostModules) };
  }
  const text = await readFile(entry, 'utf8');
  return { text, evaluate: () => parseData(text, entry) };
}

function describeFault({ message, file, line, column }: Fault, source: string, { show }: LoadTools): string {
  if (file === undefined || line === undefined) return message;
  return show(file) === source ? `line ${line}: ${message}` : `${show(file)}:${line}:${column}: ${message}`;
}

/** Never throws: whatever goes wrong is a problem of this one plugin. */
export async function loadFile(
  entry: string,
  before: LoadedFile | undefined,
  tools: LoadTools,
): Promise<LoadedFile> {
  const source = tools.show(entry);
  const files = new Set<string>();
  try {
    const { text, evaluate } = await prepare(entry, files, tools);
    if (before && text === before.text) return { ...before, files };
    return { plugin: { source, ...readDefinition(await evaluate(), source) }, text, files };
  } catch (error) {
    const faults = error instanceof LoadFailure ? error.faults : [{ message: String(error) }];
    const name = before?.plugin.name;
    const problems = faults.map((fault) => {
      return { plugin: name ?? source, source, message: describeFault(fault, source, tools) };
    });
    return {
      plugin: { source, name, problems },
      text: undefined,
      files: new Set([...files, ...(before?.files ?? [])]),
    };
  }
}
