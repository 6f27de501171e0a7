import type { Problem } from '../definition/problem.ts';
import { orderPlugins } from './load-order.ts';
import { mergePlugins } from './merge.ts';
import type { Model } from './model.ts';
import type { Place, Report, SourcedPlugin } from './report.ts';
import { reportCircle } from './requirements.ts';

function loadedLast(places: readonly Place[], ordered: readonly SourcedPlugin[]): Place {
  const position = ({ plugin }: Place) => ordered.indexOf(plugin);
  return places.reduce((last, place) => (position(place) > position(last) ? place : last));
}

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
    const { ordered, circles } = orderPlugins(plugins.filter((plugin) => !leftOut.includes(plugin)));
    const faulty = new Set<SourcedPlugin>();
    const report: Report = (places, message) => {
      const { plugin, label: path } = loadedLast([places].flat(), ordered);
      const problem = { plugin: plugin.definition.name, source: plugin.source, path, message };
      faulty.add(plugin);
      found.get(plugin)?.set(`${path} ${message}`, problem);
    };
    for (const circle of circles) reportCircle(circle, report);
    const model = mergePlugins(ordered, leftOut, report);
    const first = ordered.find((plugin) => faulty.has(plugin));
    if (!first) {
      return {
        model: model as Model,
        problems: leftOut.flatMap((out) => [...(found.get(out)?.values() ?? [])]),
      };
    }
    leftOut.push(first);
  }
}
