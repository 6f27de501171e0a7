import { type Rule, readRule } from '../definition/access.ts';
import { toBatch } from './batch.ts';
import type { ShapeDeclaration } from './declarations.ts';
import type { ComputedField, EntityType, Field, Member, ObjectField, ObjectType } from './model.ts';
import { asList, NONE, type Place } from './report.ts';
import type { ComputedSpec, FieldSpec, Layer, MemberSpec, Target } from './specs.ts';
import type { ValueRules } from './value-rules.ts';

/** A part of the model while it is being built. */
export type Unfinished<T> = { -readonly [Key in keyof T]: T[Key] };

/** What the declarations have become so far. */
export interface Workshop {
  readonly types: Map<ShapeDeclaration, Unfinished<EntityType>>;
  readonly objects: Map<ShapeDeclaration, Unfinished<ObjectType>>;
  readonly specs: Map<Member, MemberSpec>;
}

/** Where members are being made. */
export interface Site {
  readonly owner: EntityType;
  readonly parent: ObjectField | undefined;
}

export const NO_RULES: Member['access'] = Object.freeze({ read: NONE, write: NONE });

function accessOf(layers: readonly Layer[], parent: ObjectField | undefined): Member['access'] {
  const inherited = parent?.access ?? NO_RULES;
  if (layers.length === 0) return inherited;
  const rules = (action: 'read' | 'write'): Rule[] => [
    ...inherited[action],
    ...layers.flatMap(({ access }) => (access?.[action] ? [readRule(access[action])] : [])),
  ];
  return { read: rules('read'), write: rules('write') };
}

function hooksOf(layers: readonly Layer[], name: 'onRead' | 'onWrite') {
  return layers.length === 0 ? NONE : layers.flatMap((layer) => layer[name] ?? []);
}

/**
 * A constructor gives all members of a kind one compact hidden class, which every read and write profits from.
 * Spreading objects together would give each member its own.
 */
class MemberBase {
  readonly name: string;
  readonly plugin: string;
  readonly description: string | undefined;
  readonly path: string;
  readonly owner: EntityType;
  readonly parent: ObjectField | undefined;
  readonly list: boolean;
  readonly required: boolean;
  readonly deprecated: string | undefined;
  readonly access: Member['access'];

  constructor({ name, plugin, options, list, required, layers }: MemberSpec, { owner, parent }: Site) {
    this.name = name;
    this.plugin = plugin.definition.name;
    this.description = options.description;
    // The root of a template has an empty path.
    this.path = parent?.path ? `${parent.path}.${name}` : name;
    this.owner = owner;
    this.parent = parent;
    this.list = list;
    this.required = required;
    this.deprecated = options.deprecated === true ? 'No longer supported.' : options.deprecated || undefined;
    this.access = accessOf(layers, parent);
  }
}

function resolveTarget(target: Target, workshop: Workshop): ComputedField['result'] {
  if (target.kind === 'scalar') return target;
  return target.kind === 'object'
    ? { kind: 'object', object: workshop.objects.get(target.declaration) as ObjectType }
    : { kind: 'reference', target: workshop.types.get(target.declaration) as EntityType };
}

/** The properties that only a field of this kind has. */
function particularsOf({ options, layers, rules, required }: FieldSpec, held: ComputedField['result']) {
  if (held.kind === 'object') return { ...held, members: new Map<string, Member>() };
  if (held.kind === 'reference') {
    return { ...held, onDelete: options.onDelete ?? (required ? 'restrict' : 'unset') } as const;
  }
  const hooks = { onRead: hooksOf(layers, 'onRead'), onWrite: hooksOf(layers, 'onWrite') };
  return Object.assign({ unique: options.unique === true }, held, rules as ValueRules, hooks);
}

function buildField(spec: FieldSpec, target: Target, site: Site, workshop: Workshop): Field {
  const { owner, parent } = site;
  const place = {
    slot: owner.fields.size,
    within: parent?.list ? parent : parent?.within,
    default: spec.options.default,
    was: asList(spec.options.was),
    hideable: spec.options.hideable === true || parent?.hideable === true,
  };
  const particulars = particularsOf(spec, resolveTarget(target, workshop));
  const field: Field = Object.assign(new MemberBase(spec, site), place, particulars);
  (owner.fields as Map<string, Field>).set(field.path, field);
  if (field.kind === 'object' && target.kind === 'object') {
    buildMembers(target.declaration.specs.values(), { owner, parent: field }, workshop);
  }
  return field;
}

function buildComputed(spec: ComputedSpec, target: Target, site: Site, workshop: Workshop): ComputedField {
  const [result, needs] = [resolveTarget(target, workshop), spec.options.needs ?? NONE];
  return Object.assign(new MemberBase(spec, site), {
    kind: 'computed' as const,
    result,
    needs,
    batch: toBatch(spec),
  });
}

/** Adds a member for each spec to the site's parent, or else its owner, and so on down through objects. */
export function buildMembers(specs: Iterable<MemberSpec>, site: Site, workshop: Workshop): void {
  const members = (site.parent ?? site.owner).members as Map<string, Member>;
  for (const spec of specs) {
    if (!spec.target) continue;
    const member =
      spec.kind === 'stored'
        ? buildField(spec, spec.target, site, workshop)
        : buildComputed(spec, spec.target, site, workshop);
    members.set(spec.name, member);
    workshop.specs.set(member, spec);
  }
}

/** All that puts a member at its path in a type: itself, the objects round it, and the type. */
export function placesOf(member: Member, workshop: Workshop): Place[] {
  const spec = workshop.specs.get(member) as MemberSpec;
  if (member.parent) return [spec, ...placesOf(member.parent, workshop)];
  return [spec, ...[...workshop.types.keys()].filter(({ name }) => name === member.owner.name)];
}
