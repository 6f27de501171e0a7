import type { DataClient } from './data-client.ts';

/** Who is asking. */
export interface Caller {
  /** The token's `sub`, or null for an anonymous caller. */
  readonly id: string | null;
  readonly roles: readonly string[];
  /** All the claims of the token. */
  readonly claims: Readonly<Record<string, unknown>>;
}

/** What hooks, computed fields, resolvers and `seed` receive. */
export interface Context {
  readonly caller: Caller;
  /** Acts as the caller, and in a hook inside the same transaction. */
  readonly data: DataClient;
}
