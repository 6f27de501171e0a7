import type { Caller } from './context.ts';
import type { Input } from './data-client.ts';

/** Who is let in. A function may return a filter, which lets the caller in for the records that match. */
export type Grant = 'public' | 'user' | 'owner' | `role:${string}` | ((caller: Caller) => boolean | Input);

/** Holds when any one of its grants does. An empty rule holds for admins only. */
export type Rule = readonly Grant[];
