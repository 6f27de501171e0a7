import type { PluginDefinition } from '../definition/plugin.ts';

export interface SourcedPlugin {
  readonly definition: PluginDefinition;
  readonly source: string;
}

/** Where a problem is: the plugin whose author can fix it, and the `Type.field` in it. */
export interface Place {
  readonly plugin: SourcedPlugin;
  readonly label?: string;
}

/**
 * Notes a problem. Each pass goes on after one, so that an author hears of all of them at once. Where several
 * places add up to a mistake, it goes to the plugin that loads last, since the others work without it.
 */
export type Report = (places: Place | readonly Place[], message: string) => void;

export function describePlugin({ definition, source }: SourcedPlugin): string {
  return `the plugin "${definition.name}" (${source})`;
}

export function asList(value: string | readonly string[] | undefined): readonly string[] {
  return typeof value === 'string' ? [value] : (value ?? NONE);
}

/** Shared by every empty list in a model, since most fields have no rules, hooks or earlier names. */
export const NONE: readonly never[] = Object.freeze([]);
