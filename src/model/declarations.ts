import type { PluginDefinition, TypeDefinition } from '../definition/plugin.ts';
import { defineEnumScalar } from '../scalars/enum.ts';
import type { EnumType } from './model.ts';
import type { Place, Report, SourcedPlugin } from './report.ts';
import type { MemberSpec } from './specs.ts';

interface Declared extends Place {
  readonly name: string;
}

/** A type, an object or an interface. The definitions of the last two are subsets of a type's. */
export interface ShapeDeclaration extends Declared {
  readonly kind: 'type' | 'object' | 'interface';
  readonly definition: TypeDefinition;
  /** Inherited, own and added by extensions. Filled by `collectSpecs`. */
  readonly specs: Map<string, MemberSpec>;
}

export interface EnumDeclaration extends Declared {
  readonly kind: 'enum';
  readonly enum: EnumType;
}

export type Declaration = ShapeDeclaration | EnumDeclaration;

export const KIND_NAMES = { type: 'a type', object: 'an object', interface: 'an interface', enum: 'an enum' };

const SECTIONS = { type: 'types', object: 'objects', interface: 'interfaces' } as const;

export function declaredNames({ enums, objects, interfaces, types }: PluginDefinition): string[] {
  return [enums, objects, interfaces, types].flatMap((section) => Object.keys(section ?? {}));
}

function declareEnums(plugin: SourcedPlugin, report: Report): EnumDeclaration[] {
  return Object.entries(plugin.definition.enums ?? {}).map(([name, members]) => {
    const seen = new Set<string>();
    for (const member of members) {
      if (seen.has(member)) report({ plugin, label: name }, `the member "${member}" is listed twice.`);
      seen.add(member);
    }
    const scalar = defineEnumScalar(name, members);
    const type = { name, plugin: plugin.definition.name, description: undefined, members: [...seen], scalar };
    return { kind: 'enum', name, plugin, label: name, enum: Object.freeze(type) };
  });
}

function declareShapes(plugin: SourcedPlugin, kind: ShapeDeclaration['kind']): ShapeDeclaration[] {
  const section = plugin.definition[SECTIONS[kind]] ?? {};
  return Object.entries(section).map(([name, definition]) => {
    return { kind, name, plugin, label: name, definition, specs: new Map() };
  });
}

/** Everything with a name of its own, in load order. */
export function collectDeclarations(plugins: readonly SourcedPlugin[], report: Report): Declaration[] {
  return plugins.flatMap((plugin) => [
    ...declareEnums(plugin, report),
    ...declareShapes(plugin, 'object'),
    ...declareShapes(plugin, 'interface'),
    ...declareShapes(plugin, 'type'),
  ]);
}
