import type { PluginInfo } from '../schema/context.ts';
import type { Restriction } from '../store/catalog/restrictions.ts';

/** Adds each closed or read-only type to the problems of the plugin that is the cause, which may have gone. */
export function withRestrictions(
  infos: readonly PluginInfo[],
  restrictions: Iterable<Restriction>,
): PluginInfo[] {
  const all = [...infos];
  for (const { plugin: name, message } of restrictions) {
    const at = all.findIndex((info) => info.name === name);
    const info = all[at] ?? { name, version: undefined, source: 'not found', loaded: false, problems: [] };
    all[at < 0 ? all.length : at] = { ...info, problems: [...info.problems, message] };
  }
  return all;
}
