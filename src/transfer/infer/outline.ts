import type { ScalarName } from '../../scalars/scalars.ts';
import { DEEPEST_OBJECT, type Profile } from './profile.ts';

/** The fields that a file calls for, under the names that it uses. */
export type Outline = Map<string, Sketch>;

export type Sketch = { readonly list: boolean } & (
  | { readonly fixed: ScalarName }
  /** Its scalar follows from its values, once the file's conventions are settled. */
  | { readonly profile: Profile }
  | { readonly members: Outline }
);

/** `Address.Home Num` has two steps, and `No. of rooms` and `1.5 kg` have one. */
const DOTTED = /^([\p{L}_](?:[^.]*[^.\s])?)\.([\p{L}_].*)$/su;
const ANY_JSON: Sketch = { list: false, fixed: 'JSON' };

export function outlineOf(columns: ReadonlyMap<string, Profile>): Outline {
  return nest(sketchMembers(columns, false), 0);
}

/** The places whose scalar follows from their values. */
export function profilesIn(outline: Outline): Profile[] {
  return [...outline.values()].flatMap((sketch) => {
    if ('members' in sketch) return profilesIn(sketch.members);
    return 'profile' in sketch ? [sketch.profile] : [];
  });
}

function sketchMembers(members: ReadonlyMap<string, Profile>, inList: boolean): Outline {
  // Beside the key `a.b`, an object `a` stays whole: import could not tell its `b` from the other.
  const prefixes = new Set([...members.keys()].flatMap(prefixesOf));
  return new Map(
    [...members].map(([key, profile]) => {
      const sketch = sketchOf(profile, inList);
      return [key, 'members' in sketch && prefixes.has(key) ? ANY_JSON : sketch];
    }),
  );
}

function prefixesOf(key: string): string[] {
  return [...key.matchAll(/\./g)].slice(0, DEEPEST_OBJECT).map(({ index }) => key.slice(0, index));
}

function sketchOf(profile: Profile, inList: boolean): Sketch {
  const { form, items, members } = profile;
  if (form === 'values') return { list: profile.isSplit, profile };
  if (form === 'text') return { list: false, fixed: 'String' };
  if (form === 'object') return { list: false, members: sketchMembers(members, inList) };
  // A path crosses at most one list.
  if (form === 'json' || inList || !items) return ANY_JSON;
  const item = sketchOf(items, true);
  return item === ANY_JSON ? item : { ...item, list: true };
}

/** Gathers dotted names into objects, except where the first step is a column itself. */
function nest(flat: Outline, depth: number): Outline {
  const nested: Outline = new Map();
  const groups = new Map<string, Outline>();
  for (const [name, sketch] of flat) {
    const [, head, rest] = DOTTED.exec(name) ?? [];
    if (!head || !rest || flat.has(head) || depth >= DEEPEST_OBJECT) nested.set(name, sketch);
    else {
      const members = groups.get(head) ?? new Map();
      groups.set(head, members.set(rest, sketch));
      nested.set(head, { list: false, members });
    }
  }
  for (const [head, members] of groups) nested.set(head, { list: false, members: nest(members, depth + 1) });
  return nested;
}
