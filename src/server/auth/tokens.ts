import type { JWTPayload, JWTVerifyGetKey } from 'jose';
import {
  JOSEError,
  JOSENotSupported,
  JWKSMultipleMatchingKeys,
  JWKSNoMatchingKey,
  JWTClaimValidationFailed,
  JWTExpired,
} from 'jose/errors';
import { createRemoteJWKSet } from 'jose/jwks/remote';
import { jwtVerify } from 'jose/jwt/verify';
import { LRUCache } from 'lru-cache';
import type { Caller } from '../../definition/context.ts';
import { AttriumError } from '../../errors/attrium-error.ts';
import { unavailable } from '../../store/failures.ts';
import { expiryOf, tokenExpired } from './expiry.ts';
import type { TokenSettings } from './settings.ts';

/** Takes the value of an Authorization header. */
export type VerifyToken = (authorization: string) => Promise<Caller>;

/** A key that its provider has withdrawn stops working, however long its tokens would last. */
const RECHECK_MS = 5 * 60_000;
const CACHED_CHARACTERS = 4_000_000;

const refused = (message: string) => new AttriumError('UNAUTHENTICATED', message);

export function createVerifier({ jwtSecret, jwksUrl, issuer, audience }: TokenSettings): VerifyToken {
  const secret = Buffer.from(jwtSecret ?? '');
  const key = jwksUrl ? publishedKeys(jwksUrl) : () => secret;
  const checks = { issuer, audience, algorithms: jwksUrl ? undefined : ['HS256'] };
  const verified = new LRUCache<string, { caller: Caller; until: number }>({
    maxSize: CACHED_CHARACTERS,
    sizeCalculation: (_, header) => header.length,
  });

  return async (authorization) => {
    const known = verified.get(authorization);
    if (known && Date.now() < known.until) return known.caller;
    const token = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
    if (!token) throw refused('The Authorization header must read "Bearer <token>".');
    const { payload } = await jwtVerify(token, key, checks).catch((error: unknown) => {
      throw explain(error);
    });
    const caller = callerOf(payload);
    verified.set(authorization, { caller, until: Math.min(expiryOf(caller), Date.now() + RECHECK_MS) });
    return caller;
  };
}

/** A provider that is out of reach is no fault of the token's, and a client should not sign out over it. */
function publishedKeys(url: string): JWTVerifyGetKey {
  const keys = createRemoteJWKSet(new URL(url));
  const tokenFaults = [JWKSNoMatchingKey, JWKSMultipleMatchingKeys, JOSENotSupported];
  return (header, token) =>
    keys(header, token).catch((error: unknown) => {
      if (tokenFaults.some((fault) => error instanceof fault)) throw error;
      throw unavailable('The keys that verify tokens cannot be fetched. Try again shortly.', error);
    });
}

function explain(error: unknown): unknown {
  if (error instanceof JWTExpired) return tokenExpired();
  if (error instanceof JWTClaimValidationFailed)
    return refused(`The token's "${error.claim}" claim is not accepted.`);
  return error instanceof JOSEError ? refused('The token is malformed, or signed with another key.') : error;
}

/** Frozen, because every request with this token shares it. */
function callerOf(claims: JWTPayload): Caller {
  const { sub } = claims;
  if (typeof sub !== 'string' || sub === '' || sub.includes('\0') || !sub.isWellFormed()) {
    throw refused('The token needs a "sub" claim that names the caller.');
  }
  const roles = [claims.roles ?? []].flat();
  if (!roles.every((role) => typeof role === 'string')) {
    throw refused('The token\'s "roles" claim must be a list of strings.');
  }
  return Object.freeze({ id: sub, roles: Object.freeze(roles), claims: Object.freeze(claims) });
}
