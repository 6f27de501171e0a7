import type { Problem } from '../definition/problem.ts';
import { mergePlugins } from './merge.ts';
import type { Model } from './model.ts';
import type { Report, SourcedPlugin } from './report.ts';
import { orderPlugins } from './requirements.ts';

/**
 * Merges plugins into a model, leaving out each that has a problem and those that depend on it. Of two that
 * want the same name, the one given first keeps it.
 *
 * Only the first faulty plugin is dropped in a round, because a later one may be faulty only on its account.
 */
export function buildModel(plugins: readonly SourcedPlugin[]): { model: Model; problems: Problem[] } {
  const found = new Map(plugins.map((plugin) => [plugin, new Map<string, Problem>()]));
  const leftOut: SourcedPlugin[] = [];
  for (;;) {
    const faulty = new Set<SourcedPlugin>();
    const report: Report = ({ plugin, label: path }, message) => {
      faulty.add(plugin);
      const problem = { plugin: plugin.definition.name, source: plugin.source, path, message };
      found.get(plugin)?.set(`${path} ${message}`, problem);
    };
    const remaining = plugins.filter((plugin) => !leftOut.includes(plugin));
    const ordered = orderPlugins(remaining, report);
    const model = mergePlugins(ordered, leftOut, report);
    const first = ordered.find((plugin) => faulty.has(plugin));
    if (first) leftOut.push(first);
    else
      return {
        model: model as Model,
        problems: leftOut.flatMap((out) => [...(found.get(out)?.values() ?? [])]),
      };
  }
}
