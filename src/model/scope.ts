import { didYouMean } from '../errors/wording.ts';
import { SCALARS } from '../scalars/scalars.ts';
import { type Declaration, declaredNames } from './declarations.ts';
import { describePlugin, type Place, type Report, type SourcedPlugin } from './report.ts';

/** The names that plugins can refer to, and where problems go. */
export interface Scope {
  readonly report: Report;
  /** Reports a name that it does not find. `kinds` are those worth suggesting. */
  find(
    name: string,
    place: Place,
    kinds: readonly (Declaration['kind'] | 'scalar')[],
  ): Declaration | undefined;
}

/** Names from other languages for which the nearest spelling would not help. */
const SCALAR_FOR = new Map(
  Object.entries({
    text: 'String',
    id: 'String',
    number: 'Float',
    double: 'Float',
    integer: 'Int',
    long: 'BigInt',
    bool: 'Boolean',
    money: 'Decimal',
    timestamp: 'DateTime',
    object: 'JSON',
  }),
);

export function createScope(
  declarations: readonly Declaration[],
  absent: { leftOut: readonly SourcedPlugin[]; lacking: ReadonlySet<SourcedPlugin> },
  report: Report,
): Scope {
  const byName = new Map(declarations.toReversed().map((declaration) => [declaration.name, declaration]));

  function explain(name: string, kinds: readonly string[]): string {
    const owner = absent.leftOut.find(({ definition }) => declaredNames(definition).includes(name));
    if (owner) return `"${name}" belongs to ${describePlugin(owner)}, which is left out.`;
    const candidates = declarations.filter(({ kind }) => kinds.includes(kind)).map((found) => found.name);
    const noun = kinds[0] === 'interface' ? 'interface' : 'type';
    if (!kinds.includes('scalar')) return `unknown ${noun} "${name}".${didYouMean(name, candidates)}`;
    const scalar = SCALAR_FOR.get(name.toLowerCase());
    const hint = scalar
      ? ` Did you mean "${scalar}"?`
      : didYouMean(name, [...Object.keys(SCALARS), ...candidates]);
    return `unknown type "${name}".${hint}`;
  }

  return {
    report,
    find(name, place, kinds) {
      const found = byName.get(name);
      // A plugin that lacks another has been told so, and every name from that one would repeat it.
      if (!found && !absent.lacking.has(place.plugin)) report(place, explain(name, kinds));
      return found;
    },
  };
}
