import {
  defaultFieldResolver,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLAbstractType,
  type GraphQLField,
  type GraphQLFieldResolver,
  type GraphQLLeafType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLSchema,
  getNullableType,
  isAbstractType,
  isLeafType,
  isListType,
  SchemaMetaFieldDef,
  type SelectionSetNode,
  TypeMetaFieldDef,
  TypeNameMetaFieldDef,
} from 'graphql';
import { collectFields, collectSubfields } from 'graphql/execution/collectFields.js';

export type Variables = Readonly<Record<string, unknown>>;

/** An output type, with the questions that execution asks of it answered once. */
export type Shape = { readonly nullable: boolean } & (
  | { readonly kind: 'leaf'; readonly type: GraphQLLeafType }
  | { readonly kind: 'list'; readonly type: Shape }
  | { readonly kind: 'object'; readonly type: GraphQLObjectType }
  | { readonly kind: 'abstract'; readonly type: GraphQLAbstractType }
);

/** One key of an object in the response. */
export interface FieldPlan {
  readonly key: string;
  readonly nodes: readonly FieldNode[];
  readonly parentType: GraphQLObjectType;
  readonly definition: GraphQLField<unknown, unknown>;
  readonly shape: Shape;
  readonly resolve: GraphQLFieldResolver<unknown, unknown>;
  /** The resolver, if it takes only its source, so that no arguments and no `info` need be made for it. */
  readonly read: ((source: unknown) => unknown) | undefined;
  /** What is selected under it, for each concrete type met so far. */
  children: Map<GraphQLObjectType, ObjectPlan> | undefined;
}

export interface ObjectPlan {
  readonly fields: readonly FieldPlan[];
  /** Every key, in order, with null. Copying it is quick, and safe for a key such as `__proto__`. */
  readonly blank: Readonly<Record<string, null>>;
  /** The length of `blank` as JSON. */
  readonly bytes: number;
}

const META_FIELDS = new Map(
  [SchemaMetaFieldDef, TypeMetaFieldDef, TypeNameMetaFieldDef].map((field) => [field.name, field]),
);

/** Plans the selections of a valid operation as they are reached, for one setting of `@skip` and `@include`. */
export class Planner {
  /** How many fields it has planned. */
  size = 0;
  readonly root: ObjectPlan;

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly fragments: Readonly<Record<string, FragmentDefinitionNode>>,
    private readonly conditions: Variables,
    rootType: GraphQLObjectType,
    selections: SelectionSetNode,
  ) {
    this.root = this.planObject(rootType, collectFields(schema, fragments, conditions, rootType, selections));
  }

  under(field: FieldPlan, type: GraphQLObjectType): ObjectPlan {
    field.children ??= new Map();
    let plan = field.children.get(type);
    if (!plan) {
      plan = this.planObject(
        type,
        collectSubfields(this.schema, this.fragments, this.conditions, type, field.nodes),
      );
      field.children.set(type, plan);
    }
    return plan;
  }

  private planObject(type: GraphQLObjectType, selected: Map<string, readonly FieldNode[]>): ObjectPlan {
    const fields = [...selected].map(([key, nodes]) => planField(type, key, nodes));
    const blank = Object.fromEntries(fields.map(({ key }) => [key, null]));
    this.size += fields.length;
    return { fields, blank, bytes: JSON.stringify(blank).length };
  }
}

function planField(parentType: GraphQLObjectType, key: string, nodes: readonly FieldNode[]): FieldPlan {
  const name = (nodes[0] as FieldNode).name.value;
  const definition = (META_FIELDS.get(name) ?? parentType.getFields()[name]) as FieldPlan['definition'];
  const resolve = definition.resolve ?? defaultFieldResolver;
  const read = resolve.length === 1 ? (resolve as FieldPlan['read']) : undefined;
  return {
    key,
    nodes,
    parentType,
    definition,
    shape: shapeOf(definition.type),
    resolve,
    read,
    children: undefined,
  };
}

function shapeOf(declared: GraphQLOutputType): Shape {
  const type = getNullableType(declared);
  const nullable = type === declared;
  if (isListType(type)) return { nullable, kind: 'list', type: shapeOf(type.ofType) };
  if (isLeafType(type)) return { nullable, kind: 'leaf', type };
  if (isAbstractType(type)) return { nullable, kind: 'abstract', type };
  return { nullable, kind: 'object', type };
}
