import {
  type DocumentNode,
  type FragmentDefinitionNode,
  GraphQLError,
  type GraphQLObjectType,
  type GraphQLSchema,
  Kind,
  type OperationDefinitionNode,
  type OperationTypeNode,
  visit,
} from 'graphql';
import { Planner, type Variables } from './plan.ts';
import { type Parameter, parametersOf } from './variables.ts';

/** A valid operation, ready to run any number of times. */
export class Operation {
  readonly kind: OperationTypeNode;
  readonly parameters: readonly Parameter[];
  readonly fragments: Record<string, FragmentDefinitionNode> = Object.create(null);
  private readonly rootType: GraphQLObjectType;
  /** The variables that directives read. Nothing else can change what is selected. */
  private readonly conditions: readonly string[];
  private readonly planners = new Map<string, Planner>();

  constructor(
    readonly schema: GraphQLSchema,
    document: DocumentNode,
    readonly node: OperationDefinitionNode,
  ) {
    this.kind = node.operation;
    const rootType = schema.getRootType(this.kind);
    if (!rootType) {
      const extensions = { code: 'GRAPHQL_VALIDATION_FAILED' };
      throw new GraphQLError(`The schema has no ${this.kind}s.`, { nodes: node, extensions });
    }
    this.rootType = rootType;
    this.parameters = parametersOf(schema, node);
    this.conditions = conditionsIn(document);
    for (const definition of document.definitions) {
      if (definition.kind === Kind.FRAGMENT_DEFINITION) this.fragments[definition.name.value] = definition;
    }
  }

  plannerFor(variables: Variables): Planner {
    const key = this.conditions.map((name) => variables[name]).join();
    let planner = this.planners.get(key);
    if (!planner) {
      const conditions = Object.fromEntries(this.conditions.map((name) => [name, variables[name]]));
      planner = new Planner(this.schema, this.fragments, conditions, this.rootType, this.node.selectionSet);
      this.planners.set(key, planner);
    }
    return planner;
  }

  /** Fragments and conditions can make the plans far larger than the text, by which the cache weighs a query. */
  forgetPlansOver(fields: number): void {
    let size = 0;
    for (const planner of this.planners.values()) size += planner.size + 1;
    if (size > fields) this.planners.clear();
  }
}

function conditionsIn(document: DocumentNode): string[] {
  const names = new Set<string>();
  visit(document, {
    Directive({ name, arguments: given }) {
      const value = given?.[0]?.value;
      const isCondition = name.value === 'skip' || name.value === 'include';
      if (isCondition && value?.kind === Kind.VARIABLE) names.add(value.name.value);
    },
  });
  return [...names];
}
