import satisfies from 'semver/functions/satisfies.js';
import { VERSION } from '../definition/version.ts';
import { didYouMean } from '../errors/wording.ts';
import { byName } from './load-order.ts';
import { describePlugin, type Report, type SourcedPlugin } from './report.ts';

export function reportCircle(circle: readonly SourcedPlugin[], report: Report): void {
  const names = circle.map(({ definition }) => definition.name).join(' → ');
  report(
    circle.map((plugin) => ({ plugin })),
    `"requires" goes in a circle: ${names}. Remove one of them.`,
  );
}

function allows(range: string, version: string | undefined): boolean {
  return version === undefined ? range === '*' : satisfies(version, range, { includePrerelease: true });
}

/** Returns the plugins that lack one which they require. */
export function checkRequirements(
  plugins: readonly SourcedPlugin[],
  leftOut: readonly SourcedPlugin[],
  report: Report,
): Set<SourcedPlugin> {
  const known = byName(plugins);
  const lacking = new Set<SourcedPlugin>();
  for (const plugin of plugins) {
    const { name, attrium, requires = {} } = plugin.definition;
    const say = (message: string) => report({ plugin }, message);
    const first = known.get(name) as SourcedPlugin;
    if (first !== plugin) say(`its name is taken by ${describePlugin(first)}. Rename one of them.`);
    if (attrium !== undefined && !allows(attrium, VERSION)) {
      say(`works with Attrium ${attrium}, but this is Attrium ${VERSION}.`);
    }
    for (const [wanted, range] of Object.entries(requires)) {
      const found = known.get(wanted)?.definition;
      if (!found) {
        lacking.add(plugin);
        const isLeftOut = leftOut.some(({ definition }) => definition.name === wanted);
        const others = [...known.keys()].filter((other) => other !== name);
        const state = isLeftOut ? 'left out.' : `not loaded.${didYouMean(wanted, others)}`;
        say(`requires the plugin "${wanted}", which is ${state}`);
      } else if (!allows(range, found.version)) {
        const has = found.version ? `is ${found.version}` : 'has no "version". Give it one, or require "*"';
        say(`requires the plugin "${wanted}" at ${range}, but it ${has}.`);
      }
    }
  }
  return lacking;
}
