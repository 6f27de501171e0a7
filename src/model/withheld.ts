import type { Member } from './model.ts';

/**
 * Whether a caller who may read a record can find this member absent although it has a value. What
 * holds for an object holds for its members too, and their own `access` and `hideable` say so.
 */
export function canBeWithheld(member: Member): boolean {
  if (member.access.read.length > 0) return true;
  return member.kind !== 'inverse' && member.kind !== 'computed' && member.hideable;
}
