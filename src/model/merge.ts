import { assemble } from './assemble.ts';
import { checkEarlierTypeNames, checkNameClashes } from './clashes.ts';
import { collectSpecs } from './collect-specs.ts';
import { collectDeclarations } from './declarations.ts';
import { checkDefaults } from './defaults.ts';
import { checkEarlierPaths } from './earlier-paths.ts';
import type { Model, ModelPlugin } from './model.ts';
import { checkNeeds } from './needs.ts';
import { checkNesting } from './nesting.ts';
import { linkReferences } from './references.ts';
import type { Report, SourcedPlugin } from './report.ts';
import { checkRequirements } from './requirements.ts';
import { createScope } from './scope.ts';
import { settleShape } from './shapes.ts';

function byName<T extends { readonly name: string }>(items: Iterable<T>): Map<string, T> {
  return new Map(Array.from(items, (item) => [item.name, Object.freeze(item)]));
}

function toModelPlugin({ definition, source }: SourcedPlugin): ModelPlugin {
  const { name, version, typeDefs, resolvers } = definition;
  return { name, version, source, typeDefs, resolvers };
}

/** Runs every pass over plugins in load order. The model is sound only if nothing was reported. */
export function mergePlugins(
  plugins: readonly SourcedPlugin[],
  leftOut: readonly SourcedPlugin[],
  report: Report,
): Model | undefined {
  const lacking = checkRequirements(plugins, leftOut, report);
  const declarations = collectDeclarations(plugins, report);
  checkNameClashes(declarations, report);
  checkEarlierTypeNames(declarations, report);

  const scope = createScope(declarations, { leftOut, lacking }, report);
  const extensions = collectSpecs(plugins, declarations, scope);
  const shapes = declarations.filter((declaration) => declaration.kind !== 'enum');
  for (const shape of shapes) settleShape(shape, report);
  if (!checkNesting(shapes, report)) return undefined;

  const { workshop, interfaces } = assemble(shapes, extensions);
  linkReferences(workshop, report);
  checkNeeds(workshop, report);
  checkDefaults(workshop, report);
  checkEarlierPaths(workshop, report);

  for (const member of workshop.specs.keys()) Object.freeze(member);
  return Object.freeze({
    types: byName(workshop.types.values()),
    interfaces: byName(interfaces),
    objects: byName(workshop.objects.values()),
    enums: byName(
      declarations.flatMap((declaration) => (declaration.kind === 'enum' ? declaration.enum : [])),
    ),
    plugins: plugins.map(toModelPlugin),
  });
}
