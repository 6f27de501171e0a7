import { addResolversToSchema } from '@graphql-tools/schema';
import {
  concatAST,
  extendSchema,
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLSchema,
  getNamedType,
  isCompositeType,
  parse,
  validateSchema,
} from 'graphql';
import { didYouMean } from '../errors/wording.ts';
import type { Model, ModelPlugin } from '../model/model.ts';
import { FIXED_TYPES } from '../model/names.ts';
import type { OperationContext } from './context.ts';
import { adaptAbstractType, adaptPluginField } from './plugin-resolvers.ts';
import { PluginSchemaError } from './plugin-schema-error.ts';
import { type PluginTypeDefs, ROOT_NAMES, readTypeDefs } from './plugin-type-defs.ts';

/** Adds the plugins' own `typeDefs` and `resolvers`. Throws `PluginSchemaError`. */
export function mergePlugins(generated: GraphQLSchema, model: Model): GraphQLSchema {
  const additions = model.plugins
    .filter((plugin) => plugin.typeDefs ?? plugin.resolvers)
    .map((plugin) => blaming(plugin, 'typeDefs', () => readTypeDefs(plugin, model)));
  if (additions.length === 0) return generated;
  const schema = extendWithAll(generated, additions);
  for (const addition of additions) {
    blaming(addition.plugin, 'resolvers', () => addResolvers(schema, addition));
    for (const field of fieldsOf(schema, addition)) {
      blaming(addition.plugin, 'typeDefs', () => assertReturnable(field, generated, model));
      adaptPluginField(field, model, generated);
    }
  }
  return schema;
}

function blaming<T>(plugin: ModelPlugin, part: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new PluginSchemaError(plugin.name, `${part}: ${(error as Error).message.replaceAll('\n\n', ' ')}`);
  }
}

/** Extending copies the whole schema, so plugins are tried one by one only to find who is at fault. */
function extendWithAll(generated: GraphQLSchema, additions: readonly PluginTypeDefs[]): GraphQLSchema {
  try {
    return extend(generated, additions);
  } catch (error) {
    for (const [index, { plugin }] of additions.entries()) {
      blaming(plugin, 'typeDefs', () => extend(generated, additions.slice(0, index + 1)));
    }
    throw error;
  }
}

function extend(generated: GraphQLSchema, additions: readonly PluginTypeDefs[]): GraphQLSchema {
  const { subscription } = FIXED_TYPES;
  const documents = additions.map(({ document }) => document);
  // Without record types there is no Subscription for a plugin to extend.
  if (!generated.getSubscriptionType() && additions.some(({ fields }) => fields.has(subscription))) {
    documents.push(parse(`type ${subscription} extend schema { subscription: ${subscription} }`));
  }
  const schema = extendSchema(generated, concatAST(documents));
  const errors = validateSchema(schema);
  if (errors.length > 0) throw new Error(errors.map(({ message }) => message).join(' '));
  return schema;
}

function fieldsOf(
  schema: GraphQLSchema,
  { fields }: PluginTypeDefs,
): GraphQLField<unknown, OperationContext>[] {
  return [...fields].flatMap(([typeName, names]) => {
    const all = (schema.getType(typeName) as GraphQLObjectType).getFields();
    return names.flatMap((name) => all[name] ?? []);
  });
}

function addResolvers(schema: GraphQLSchema, { plugin, types, fields }: PluginTypeDefs): void {
  const resolvers = plugin.resolvers ?? {};
  // Replacing a generated resolver would bypass the access rules, or break another plugin.
  for (const [typeName, byField] of Object.entries(resolvers)) {
    const own = fields.get(typeName) ?? [];
    const stray = types.has(typeName) ? undefined : Object.keys(byField).find((name) => !own.includes(name));
    if (stray)
      throw new Error(`${typeName}.${stray} is not in this plugin's typeDefs.${didYouMean(stray, own)}`);
  }
  for (const [typeName, names] of fields) {
    const missing =
      ROOT_NAMES.has(typeName) && names.find((name) => !Object.hasOwn(resolvers[typeName] ?? {}, name));
    if (missing) throw new Error(`${typeName}.${missing} has no resolver.`);
  }
  addResolversToSchema({
    schema,
    resolvers: resolvers as Parameters<typeof addResolversToSchema>[0]['resolvers'],
    updateResolversInPlace: true,
  });
  for (const name of types) adaptAbstractType(schema.getType(name));
}

/** Connections, groups and the like read from Attrium's own structures, which a plugin cannot make. */
function assertReturnable(
  field: GraphQLField<unknown, OperationContext>,
  generated: GraphQLSchema,
  model: Model,
): void {
  const { name } = getNamedType(field.type);
  if (!isCompositeType(generated.getType(name)) || name === FIXED_TYPES.node) return;
  if (model.types.has(name) || model.interfaces.has(name) || model.objects.has(name)) return;
  throw new Error(
    `"${field.name}" cannot return the generated type ${name}. Return a list of records, or a type of the plugin's own.`,
  );
}
