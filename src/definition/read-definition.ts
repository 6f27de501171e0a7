import { quote } from '../errors/wording.ts';
import { isPlainObject } from '../scalars/json.ts';
import { buildDefinitionSchema } from './definition-schema.ts';
import { findProtoKeys, type Mistake, toMistakes } from './mistakes.ts';
import type { PluginDefinition } from './plugin.ts';
import type { Problem } from './problem.ts';

export interface Reading {
  /** The value itself, if its shape has no mistake. */
  readonly definition?: PluginDefinition;
  /** Otherwise what is left without the mistakes. It is for finding the deeper ones, and never for serving. */
  readonly draft?: PluginDefinition;
  readonly name?: string;
  readonly problems: Problem[];
}

const schema = buildDefinitionSchema({ code: true });

function findMistakes(value: unknown): Mistake[] {
  const issues = schema.safeParse(value, { reportInput: true }).error?.issues ?? [];
  return [...issues.flatMap((issue) => toMistakes(issue)), ...findProtoKeys(value)];
}

/** A copy without what each of the key paths leads to. A list goes as a whole, as does the holder of a missing key. */
function omit(value: unknown, paths: readonly (readonly string[])[]): unknown {
  if (!isPlainObject(value)) return undefined;
  const below = new Map<string, (readonly string[])[]>();
  for (const [key, ...rest] of paths) {
    if (key === undefined || value[key] === undefined) return undefined;
    below
      .set(key, below.get(key) ?? [])
      .get(key)
      ?.push(rest);
  }
  const kept = Object.entries(value).map(([key, item]) => {
    const inner = below.get(key);
    return [key, inner ? omit(item, inner) : item] as const;
  });
  return Object.fromEntries(kept.filter(([, item]) => item !== undefined));
}

function salvage(value: unknown, mistakes: readonly Mistake[]): PluginDefinition | undefined {
  if (mistakes.length === 0) return value as PluginDefinition;
  const rest = omit(
    value,
    mistakes.map(({ keys }) => keys),
  );
  return rest === undefined ? undefined : salvage(rest, findMistakes(rest));
}

/** Checks the shape of one plugin. What needs the other plugins is checked by `buildModel`. */
export function readDefinition(value: unknown, source: string): Reading {
  if (!isPlainObject(value)) {
    const given = typeof value === 'function' ? 'a function' : quote(value);
    const message = `a plugin must be a plain object with a "name", got ${given}.`;
    return { problems: [{ plugin: source, source, message }] };
  }
  const name = typeof value.name === 'string' && value.name !== '' ? value.name : undefined;
  const mistakes = findMistakes(value);
  const problems = mistakes.map(({ path, message }) => ({ plugin: name ?? source, source, path, message }));
  const usable = salvage(value, mistakes);
  return problems.length === 0 ? { definition: usable, name, problems } : { draft: usable, name, problems };
}
