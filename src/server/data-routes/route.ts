import { limitExceeded } from '../../data/budget.ts';
import type { Session } from '../../data/session.ts';
import { quote } from '../../errors/wording.ts';
import type { EntityType } from '../../model/model.ts';
import { type QueryText, readQuery } from '../../transfer/export/query-text.ts';

export interface RouteServices {
  /** A new session for the request's caller. */
  openSession(): Session;
  /** How deep a GraphQL selection may be, and so a path in `fields`. */
  readonly maxDepth: number;
  readonly pageSize: number;
  /** Hears of a failure that comes after the headers were sent. */
  onError(error: unknown): void;
}

export interface Route extends RouteServices {
  readonly url: URL;
  readonly session: Session;
  readonly type: EntityType;
}

export function readLimitedQuery({ maxDepth }: Route, text: QueryText) {
  const query = readQuery(text);
  const tooDeep = query.fields?.find((path) => path.split('.').length > maxDepth);
  if (tooDeep === undefined) return query;
  throw limitExceeded(`The field ${quote(tooDeep)} is over ${maxDepth} levels deep.`);
}
