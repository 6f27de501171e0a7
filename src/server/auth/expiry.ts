import type { Caller } from '../../definition/context.ts';
import { AttriumError } from '../../errors/attrium-error.ts';

/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function tokenExpired(): AttriumError {
  return new AttriumError('UNAUTHENTICATED', 'The token has expired.');
}

/** On the scale of `Date.now()`. */
export function expiryOf({ claims }: Caller): number {
  return typeof claims.exp === 'number' ? claims.exp * 1000 : Infinity;
}

/** Calls back when the caller's token expires. Returns a function that cancels. */
export function onExpiry(caller: Caller, expire: (error: AttriumError) => void): () => void {
  let timer: NodeJS.Timeout | undefined;
  const check = () => {
    const left = expiryOf(caller) - Date.now();
    if (left <= 0) expire(tokenExpired());
    else timer = setTimeout(check, Math.min(left, LONGEST_TIMER_MS)).unref();
  };
  check();
  return () => clearTimeout(timer);
}
