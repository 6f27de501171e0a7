import {
  type DocumentNode,
  GraphQLError,
  type GraphQLSchema,
  isValueNode,
  Kind,
  parse,
  Source,
  validate,
} from 'graphql';
import { LRUCache } from 'lru-cache';
import { withCode } from '../errors.ts';
import type { Limits } from '../limits.ts';
import { assertShapeFits } from './query-shape.ts';
import { assertTextFits } from './query-text.ts';

/** A parsed query takes up to a hundred times the memory of its text. */
const CACHED_CHARACTERS = 300_000;
const SMALLEST_ENTRY = 200;
/** Past this, a query is too long to look for likely spellings of the strings in it. */
const LONGEST_WITH_SUGGESTIONS = 100_000;

/** Gives a valid document, or the errors that say why there is none. */
export type ReadDocument = (query: string) => DocumentNode | GraphQLError[];

/** Parses, measures and validates queries against one schema, and remembers the good ones. */
export function createDocumentReader(schema: GraphQLSchema, limits: Limits): ReadDocument {
  const documents = new LRUCache<string, DocumentNode>({
    maxSize: CACHED_CHARACTERS,
    sizeCalculation: (_, query) => Math.max(query.length, SMALLEST_ENTRY),
  });

  return (query) => {
    const known = documents.get(query);
    if (known) return known;
    const document = parseWithin(query, limits);
    const hideSuggestions = query.length > LONGEST_WITH_SUGGESTIONS;
    const errors = validate(schema, document, undefined, { hideSuggestions });
    if (errors.length > 0) return errors.map(codeValidationError);
    documents.set(query, document);
    return document;
  };
}

function parseWithin(query: string, limits: Limits): DocumentNode {
  const source = new Source(query);
  try {
    assertTextFits(source, limits);
    const document = parse(source, { maxTokens: limits.tokens });
    assertShapeFits(document, limits);
    return document;
  } catch (error) {
    const isSyntaxError = error instanceof GraphQLError && !error.extensions.code;
    throw isSyntaxError ? withCode(error, 'GRAPHQL_PARSE_FAILED') : error;
  }
}

/** A bad value has the same code whether it was written in the query or sent in a variable. */
function codeValidationError(error: GraphQLError): GraphQLError {
  const node = error.nodes?.[0];
  const isValue =
    node && node.kind !== Kind.VARIABLE && (isValueNode(node) || node.kind === Kind.OBJECT_FIELD);
  return withCode(error, isValue ? 'BAD_USER_INPUT' : 'GRAPHQL_VALIDATION_FAILED');
}
