import type { ReadOptions } from '../read/source.ts';
import type { Conventions } from '../text/conventions.ts';

export interface ImportOptions extends ReadOptions, Conventions {
  /** A path for each column that does not match by name. */
  readonly map?: ReadonlyMap<string, string>;
  readonly ignore?: readonly string[];
  readonly ignoreUnknown?: boolean;
  readonly clearEmpty?: boolean;
  readonly skipInvalid?: boolean;
  readonly dryRun?: boolean;
}
