import { SetupError } from '../../errors/setup-error.ts';

export interface TokenSettings {
  /** Verifies HS256 tokens. At least 32 characters. */
  readonly jwtSecret?: string;
  /** Where an identity provider publishes its public keys. */
  readonly jwksUrl?: string;
  /** If given, a token's `iss` must equal it. */
  readonly issuer?: string;
  /** If given, a token's `aud` must include it. */
  readonly audience?: string;
}

/** The size of the hash. Whoever holds one token can try shorter secrets offline. */
const SHORTEST_SECRET = 32;

/** What is given, else what the environment says. Nothing if neither names a key. */
export function readTokenSettings(
  given: TokenSettings,
  env: Readonly<Record<string, string | undefined>>,
): TokenSettings | undefined {
  const {
    jwtSecret = env.ATTRIUM_JWT_SECRET || undefined,
    jwksUrl = env.ATTRIUM_JWKS_URL || undefined,
    issuer = env.ATTRIUM_JWT_ISSUER || undefined,
    audience = env.ATTRIUM_JWT_AUDIENCE || undefined,
  } = given;
  if (jwtSecret === undefined && jwksUrl === undefined) return undefined;
  if (jwtSecret !== undefined && jwksUrl !== undefined) {
    throw new SetupError('Set either ATTRIUM_JWT_SECRET or ATTRIUM_JWKS_URL, not both.');
  }
  if (jwtSecret !== undefined && Buffer.byteLength(jwtSecret) < SHORTEST_SECRET) {
    throw new SetupError(
      `ATTRIUM_JWT_SECRET must have at least ${SHORTEST_SECRET} characters. Make one with: openssl rand -hex 32`,
    );
  }
  if (jwksUrl !== undefined && !(URL.canParse(jwksUrl) && /^https?:/i.test(jwksUrl))) {
    throw new SetupError('ATTRIUM_JWKS_URL must be an https:// or http:// URL.');
  }
  return { jwtSecret, jwksUrl, issuer, audience };
}
