import type { PluginInfo } from '../schema/context.ts';

/** A problem that arises after a plugin has been chosen: a closed type, a failed seed. */
export interface PluginNote {
  readonly plugin: string;
  readonly message: string;
}

/** Adds each note to the problems of its plugin, which is listed for it even if it has gone. */
export function withNotes(infos: readonly PluginInfo[], notes: Iterable<PluginNote>): PluginInfo[] {
  const all = [...infos];
  for (const { plugin: name, message } of notes) {
    const at = all.findIndex((info) => info.name === name);
    const info = all[at] ?? { name, version: undefined, source: 'not found', loaded: false, problems: [] };
    all[at < 0 ? all.length : at] = { ...info, problems: [...info.problems, message] };
  }
  return all;
}
