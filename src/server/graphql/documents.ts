import {
  type DocumentNode,
  GraphQLError,
  type GraphQLSchema,
  getOperationAST,
  type OperationDefinitionNode,
  parse,
  Source,
  validate,
} from 'graphql';
import { LRUCache } from 'lru-cache';
import { quote } from '../../errors/wording.ts';
import { withCode } from '../errors.ts';
import { Operation } from '../execution/operation.ts';
import type { Limits } from '../limits.ts';
import { assertShapeFits } from './query-shape.ts';
import { assertTextFits } from './query-text.ts';
import { codeValidationErrors } from './validation-errors.ts';

/** A parsed query takes up to a hundred times the memory of its text. */
const CACHED_CHARACTERS = 300_000;
const SMALLEST_ENTRY = 200;
/** Each place that an error names costs a pass over the text. Past these, errors have no places and no hints. */
const LONG_QUERY = { characters: 100_000, lines: 2000 };

/** Gives an operation that can run, or the errors that say why there is none. */
export type ReadOperation = (query: string, name?: string | null) => Operation | GraphQLError[];

/** Parses, measures and validates queries against one schema, and remembers the good ones. */
export function createOperationReader(schema: GraphQLSchema, limits: Limits): ReadOperation {
  // A document's other operations are seldom run, so each entry holds the one that was asked for last.
  const cache = new LRUCache<string, { document: DocumentNode; name?: string; operation?: Operation }>({
    maxSize: CACHED_CHARACTERS,
    sizeCalculation: (_, query) => Math.max(query.length, SMALLEST_ENTRY),
  });

  return (query, given) => {
    const name = given || undefined;
    let entry = cache.get(query);
    if (!entry) {
      const document = readDocument(schema, query, limits);
      if (Array.isArray(document)) return document;
      entry = { document };
      cache.set(query, entry);
    }
    if (!entry.operation || entry.name !== name) {
      entry.operation = new Operation(schema, entry.document, findOperation(entry.document, name));
      entry.name = name;
    }
    return entry.operation;
  };
}

function findOperation(document: DocumentNode, name: string | undefined): OperationDefinitionNode {
  const node = getOperationAST(document, name);
  if (node) return node;
  const message = name
    ? `The query has no operation named ${quote(name)}.`
    : 'The query has several operations. Say which to run in operationName.';
  throw new GraphQLError(message, { extensions: { code: 'BAD_REQUEST' } });
}

function readDocument(schema: GraphQLSchema, query: string, limits: Limits): DocumentNode | GraphQLError[] {
  const source = new Source(query);
  const measured = parseWithin(source, limits);
  const isLong =
    query.length > LONG_QUERY.characters || (measured.loc?.endToken.line ?? 0) > LONG_QUERY.lines;
  const document = isLong ? parse(source, { noLocation: true }) : measured;
  // One conflict can name a hundred thousand places. With no text, graphql-js spends nothing on finding their lines.
  source.body = '';
  const errors = validate(schema, document, undefined, { hideSuggestions: isLong });
  source.body = query;
  return errors.length > 0 ? codeValidationErrors(errors, document) : document;
}

function parseWithin(source: Source, limits: Limits): DocumentNode {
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
