import { didYouMean, quote } from '../errors/wording.ts';
import type { EntityType, Member, ReferenceField, ScalarField } from './model.ts';

/** A type, an interface or an object. */
interface Holder {
  readonly name: string;
  readonly members: ReadonlyMap<string, Member>;
}

/** The declared scalars and references at every depth, in order. */
export function leafFields(type: EntityType): (ScalarField | ReferenceField)[] {
  return [...type.fields.values()].filter((field) => field.kind !== 'object' && field.path[0] !== '_') as (
    | ScalarField
    | ReferenceField
  )[];
}

/** What a path can go on into after this member. The result of a computed field is not entered. */
function holderAfter(member: Member): Holder | undefined {
  if (member.kind === 'object') return member;
  return member.kind === 'reference' || member.kind === 'inverse' ? member.target : undefined;
}

/** The members along as much of a path as exists. */
export function followPath(from: Holder, names: readonly string[]): Member[] {
  const members: Member[] = [];
  let holder: Holder | undefined = from;
  for (const name of names) {
    const member: Member | undefined = holder?.members.get(name);
    if (!member) break;
    members.push(member);
    holder = holderAfter(member);
  }
  return members;
}

/** A sentence on where a path breaks off, with the likely fix. */
export function explainPath(from: Holder, path: string): string {
  const names = path.split('.');
  const members = followPath(from, names);
  const last = members.at(-1);
  const holder = last ? holderAfter(last) : from;
  const name = names[members.length] ?? '';
  const place = last ? `"${names.slice(0, members.length).join('.')}"` : from.name;
  return `${place} has no field ${quote(name)}.${didYouMean(name, holder?.members.keys() ?? [])}`;
}
