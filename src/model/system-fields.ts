import { SCALARS, type ScalarName } from '../scalars/scalars.ts';
import { buildMembers, type Site, type Workshop } from './members.ts';
import type { EntityType, Field, Member, ObjectField, ObjectType, ScalarField } from './model.ts';
import { NONE, type SourcedPlugin } from './report.ts';
import type { FieldSpec } from './specs.ts';
import { buildValueRules } from './value-rules.ts';

function scalarSpec(name: string, type: ScalarName, plugin: SourcedPlugin, list = false): FieldSpec {
  const [scalar, options] = [SCALARS[type], { type }];
  const rules = buildValueRules(scalar, options, () => {});
  const target = { kind: 'scalar', scalar, enum: undefined } as const;
  const plain = { required: false, isExtension: false, layers: NONE };
  return { kind: 'stored', name, label: name, plugin, target, list, options, rules, ...plain };
}

/** Adds a stored field that is not a member, since no author declared it. */
function addUnlisted(spec: FieldSpec, site: Site, workshop: Workshop): Field {
  buildMembers([spec], site, workshop);
  (site.owner.members as Map<string, Member>).delete(spec.name);
  return site.owner.fields.get(spec.name) as Field;
}

export function addMeta(owner: EntityType, plugin: SourcedPlugin, workshop: Workshop): ObjectField {
  const scalars = Object.keys(SCALARS) as ScalarName[];
  const children = [
    scalarSpec('key', 'String', plugin),
    ...scalars.map((name) => scalarSpec(name, name, plugin)),
  ];
  const specs = new Map(children.map((spec) => [spec.name, spec]));
  const declaration = { kind: 'object', name: '_Meta', plugin, definition: {}, specs } as const;
  const object = { name: declaration.name, plugin: owner.plugin, description: undefined } as ObjectType;
  const spec = {
    ...scalarSpec('_meta', 'JSON', plugin, true),
    target: { kind: 'object', declaration },
  } as const;
  const aside = { ...workshop, objects: new Map([[declaration, object]]) };
  const meta = addUnlisted(spec, { owner, parent: undefined }, aside) as ObjectField;
  Object.assign(object, { template: meta, uses: [meta] });
  return meta;
}

export function addHidden(owner: EntityType, plugin: SourcedPlugin, workshop: Workshop): ScalarField {
  const spec = scalarSpec('_hidden', 'Int', plugin, true);
  return addUnlisted(spec, { owner, parent: undefined }, workshop) as ScalarField;
}
