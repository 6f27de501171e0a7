import { NO_RULES, placesOf, type Workshop } from './members.ts';
import type { InverseField, Member, ReferenceField } from './model.ts';
import type { Report } from './report.ts';
import type { FieldSpec } from './specs.ts';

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

function describeClash(field: ReferenceField, taken: Member): string {
  const start = `the "inverse" of ${fullPath(field)} would add ${fullPath(taken)}, which is already`;
  return taken.kind === 'inverse'
    ? `${start} the inverse of ${fullPath(taken.of)}. Each path needs its own.`
    : `${start} a field of the plugin "${taken.plugin}". The inverse is made for you, so remove or rename one of them.`;
}

function addInverse(name: string, field: ReferenceField, workshop: Workshop, report: Report): void {
  const places = placesOf(field, workshop);
  const taken = field.target.members.get(name);
  if (field.within) {
    const fix = `Filter on it instead, or make ${field.within.object.name} a type.`;
    report(places, `${fullPath(field)} is inside a list of objects, so it cannot have an "inverse". ${fix}`);
  } else if (taken) {
    const rival = placesOf(taken.kind === 'inverse' ? taken.of : taken, workshop);
    report([...places, ...rival], describeClash(field, taken));
  } else (field.target.members as Map<string, Member>).set(name, Object.freeze(buildInverse(name, field)));
}

/** Tells each type what points at it, and gives it the inverses that were asked for. */
export function linkReferences(workshop: Workshop, report: Report): void {
  for (const type of workshop.types.values()) {
    for (const field of type.fields.values()) {
      if (field.kind !== 'reference') continue;
      (field.target.referrers as ReferenceField[]).push(field);
      const { inverse } = (workshop.specs.get(field) as FieldSpec).options;
      if (inverse !== undefined) addInverse(inverse, field, workshop, report);
    }
  }
}
