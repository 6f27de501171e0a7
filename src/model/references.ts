import { NO_RULES, type Workshop } from './members.ts';
import type { InverseField, Member, ReferenceField } from './model.ts';
import { blame } from './nesting.ts';
import { describePlugin, type Report } from './report.ts';
import type { FieldSpec, MemberSpec } from './specs.ts';

const fullPath = ({ owner, path }: Member) => `${owner.name}.${path}`;

function buildInverse(name: string, of: ReferenceField): InverseField {
  return {
    kind: 'inverse',
    name,
    plugin: of.plugin,
    description: undefined,
    path: name,
    owner: of.target,
    parent: undefined,
    list: true,
    deprecated: of.deprecated,
    access: NO_RULES,
    target: of.owner,
    of,
  };
}

/** The specs from a type down to a member. */
function trailTo(member: Member, specs: Workshop['specs']): [MemberSpec, ...MemberSpec[]] {
  const spec = specs.get(member) as MemberSpec;
  return member.parent ? [...trailTo(member.parent, specs), spec] : [spec];
}

function describeClash(taken: Member, specs: Workshop['specs']): string {
  const start = `"inverse" would add ${fullPath(taken)}, which is already`;
  if (taken.kind === 'inverse')
    return `${start} the inverse of ${fullPath(taken.of)}. Each path needs its own.`;
  const plugin = describePlugin((specs.get(taken) as MemberSpec).plugin);
  return `${start} a field of ${plugin}. The inverse is made for you, so remove or rename one of them.`;
}

function addInverse(name: string, field: ReferenceField, specs: Workshop['specs'], report: Report): void {
  const say = (message: string) => report(blame(trailTo(field, specs)), message);
  const taken = field.target.members.get(name);
  if (field.within) {
    const fix = `Filter on it instead, or make ${field.within.object.name} a type.`;
    say(`${fullPath(field)} is inside a list of objects, so it cannot have an "inverse". ${fix}`);
  } else if (taken) say(describeClash(taken, specs));
  else (field.target.members as Map<string, Member>).set(name, Object.freeze(buildInverse(name, field)));
}

/** Tells each type what points at it, and gives it the inverses that were asked for. */
export function linkReferences({ types, specs }: Workshop, report: Report): void {
  for (const type of types.values()) {
    for (const field of type.fields.values()) {
      if (field.kind !== 'reference') continue;
      (field.target.referrers as ReferenceField[]).push(field);
      const { inverse } = (specs.get(field) as FieldSpec).options;
      if (inverse !== undefined) addInverse(inverse, field, specs, report);
    }
  }
}
