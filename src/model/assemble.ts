import { readRule } from '../definition/access.ts';
import type { ExtensionDefinition, TypeAccess } from '../definition/plugin.ts';
import type { Extension } from './collect-specs.ts';
import type { ShapeDeclaration } from './declarations.ts';
import { buildMembers, NO_RULES, type Unfinished, type Workshop } from './members.ts';
import type { EntityType, InterfaceType, ObjectField, ObjectType, ScalarField } from './model.ts';
import { pluralOf, singularOf } from './names.ts';
import { asList, NONE } from './report.ts';
import { addHidden, addMeta } from './system-fields.ts';

function headOf({ name, plugin, definition }: ShapeDeclaration) {
  return { name, plugin: plugin.definition.name, description: definition.description };
}

/** A type without members. For an object or an interface, it is the placeholder that owns their templates. */
function emptyType(shape: ShapeDeclaration, extensions: readonly Extension[] = []): Unfinished<EntityType> {
  const { name, definition } = shape;
  const added = extensions.map((extension) => extension.definition);
  const rules = (action: keyof TypeAccess) => [
    readRule(definition.access?.[action] ?? NONE),
    ...added.flatMap(({ access }) => (access?.[action] ? [readRule(access[action])] : [])),
  ];
  // Written out, because a literal that starts with a spread gets a hidden class of its own each time.
  return {
    name,
    plugin: shape.plugin.definition.name,
    description: definition.description,
    singular: singularOf(name),
    plural: pluralOf(name, definition.plural),
    was: asList(definition.was),
    key: undefined,
    interfaces: [],
    members: new Map(),
    fields: new Map(),
    meta: undefined,
    hidden: undefined,
    access: {
      read: rules('read'),
      create: rules('create'),
      update: rules('update'),
      delete: rules('delete'),
    },
    hooks: [definition, ...added].flatMap(({ hooks }) => hooks ?? []),
    guards: NONE,
    referrers: [],
  };
}

/** `afterCommit` cannot refuse a write, so it protects nothing. */
function isGuard({ access = {}, hooks = {} }: ExtensionDefinition): boolean {
  return Object.values({ ...access, ...hooks, afterCommit: undefined }).some(Boolean);
}

/** A plugin's rules on a field of its own do not count: when it goes, the field goes with it. */
function guardsOf(type: EntityType, extensions: readonly Extension[], { specs }: Workshop): string[] {
  const guards = extensions.filter(({ definition }) => isGuard(definition)).map(({ plugin }) => plugin);
  const objects = [...type.fields.values()].filter((field) => field.kind === 'object');
  for (const member of [type, ...objects].flatMap(({ members }) => [...members.values()])) {
    const spec = specs.get(member);
    for (const { plugin } of spec?.layers ?? []) if (plugin !== spec?.plugin) guards.push(plugin);
  }
  return [...new Set(guards.map(({ definition }) => definition.name))].filter((name) => name !== type.plugin);
}

function fillType(shape: ShapeDeclaration, type: Unfinished<EntityType>, workshop: Workshop): void {
  const { key, open } = shape.definition;
  buildMembers(shape.specs.values(), { owner: type, parent: undefined }, workshop);
  const fields = [...type.fields.values()];
  for (const field of fields) {
    if (field.kind === 'object') (field.object.uses as ObjectField[]).push(field);
  }
  if (key !== undefined) type.key = type.fields.get(key) as ScalarField;
  if (open) type.meta = addMeta(type, shape.plugin, workshop);
  if (fields.some((field) => field.hideable)) type.hidden = addHidden(type, shape.plugin, workshop);
}

function buildTemplate(shape: ShapeDeclaration, object: ObjectType, workshop: Workshop): ObjectField {
  const template: ObjectField = {
    ...headOf(shape),
    kind: 'object',
    path: '',
    owner: emptyType(shape),
    parent: undefined,
    list: false,
    deprecated: undefined,
    access: NO_RULES,
    slot: 0,
    within: undefined,
    required: false,
    default: undefined,
    was: NONE,
    hideable: false,
    object,
    members: new Map(),
  };
  buildMembers(shape.specs.values(), { owner: template.owner, parent: template }, workshop);
  return template;
}

function buildInterface(shape: ShapeDeclaration, workshop: Workshop): InterfaceType {
  const owner = emptyType(shape);
  buildMembers(shape.specs.values(), { owner, parent: undefined }, workshop);
  const types = [...workshop.types]
    .filter(([{ definition }]) => definition.implements?.includes(shape.name))
    .map(([, type]) => type);
  const built = { ...headOf(shape), plural: owner.plural, members: owner.members, types };
  for (const type of types) (type.interfaces as InterfaceType[]).push(built);
  return built;
}

/** Expands declarations into types with paths and slots. Inverses are added afterwards. */
export function assemble(shapes: readonly ShapeDeclaration[], extensions: readonly Extension[]) {
  const workshop: Workshop = { types: new Map(), objects: new Map(), specs: new Map() };
  const extensionsOf = (shape: ShapeDeclaration) => extensions.filter(({ target }) => target === shape);
  // Everything exists before anything is filled, since fields point in every direction.
  for (const shape of shapes) {
    if (shape.kind === 'type') workshop.types.set(shape, emptyType(shape, extensionsOf(shape)));
    if (shape.kind === 'object')
      workshop.objects.set(shape, { ...headOf(shape), uses: [] } as unknown as ObjectType);
  }
  for (const [shape, object] of workshop.objects) object.template = buildTemplate(shape, object, workshop);
  for (const [shape, type] of workshop.types) {
    fillType(shape, type, workshop);
    type.guards = guardsOf(type, extensionsOf(shape), workshop);
  }
  const interfaces = shapes.filter(({ kind }) => kind === 'interface');
  return { workshop, interfaces: interfaces.map((shape) => buildInterface(shape, workshop)) };
}
