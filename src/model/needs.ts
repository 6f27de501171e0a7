import type { Workshop } from './members.ts';
import type { ComputedField, Member } from './model.ts';
import { explainPath, followPath } from './paths.ts';
import type { Report } from './report.ts';
import type { MemberSpec } from './specs.ts';

const ON_EVERY_RECORD = new Set(['id', '_version', '_createdAt', '_updatedAt']);

/** Whether the rest of a path, which names no member, names something that Attrium gives a record. */
function isBuiltIn(field: ComputedField, last: Member | undefined, [name = '', ...more]: string[]): boolean {
  const ownRecord = field.parent ? undefined : field.owner;
  const record = last ? (last.kind === 'reference' || last.kind === 'inverse') && last.target : ownRecord;
  return !!record && more.length === 0 && (ON_EVERY_RECORD.has(name) || record.fields.has(name));
}

/** The computed fields that this one needs. Reports the paths that lead nowhere. */
function readNeeds(field: ComputedField, say: (message: string) => void): ComputedField[] {
  const holder = field.parent
    ? { name: field.parent.object.name, members: field.parent.members }
    : field.owner;
  return field.needs.flatMap((path) => {
    const names = path.split('.');
    const members = followPath(holder, names);
    const last = members.at(-1);
    if (members.length < names.length && !isBuiltIn(field, last, names.slice(members.length))) {
      say(`it needs "${path}", but ${explainPath(holder, path)}`);
    }
    return last?.kind === 'computed' ? last : [];
  });
}

/** Every need must be a path, and no computed field may come to need itself. */
export function checkNeeds({ specs }: Workshop, report: Report): void {
  const visited = new Set<ComputedField>();
  const specOf = (field: ComputedField) => specs.get(field) as MemberSpec;

  function visit(field: ComputedField, trail: readonly ComputedField[]): void {
    const spec = specOf(field);
    if (trail.includes(field)) {
      const circle = [...trail.slice(trail.indexOf(field)), field].map((step) => specOf(step).label);
      report(spec, `"needs" goes in a circle: ${circle.join(' → ')}.`);
    } else if (!visited.has(field)) {
      visited.add(field);
      for (const next of readNeeds(field, (message) => report(spec, message))) visit(next, [...trail, field]);
    }
  }
  for (const member of specs.keys()) if (member.kind === 'computed') visit(member, []);
}
