import type { Caller } from '../definition/context.ts';

export const ANONYMOUS: Caller = Object.freeze({ id: null, roles: [], claims: {} });

/** Commands, seeds, and everyone in local mode. Its records have no owner. */
export const SYSTEM: Caller = Object.freeze({ id: null, roles: ['admin'], claims: {} });

export function isAdmin(caller: Caller): boolean {
  return caller.roles.includes('admin');
}
