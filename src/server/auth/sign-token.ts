import { SignJWT } from 'jose/jwt/sign';
import { SetupError } from '../../errors/setup-error.ts';
import { readTokenSettings } from './settings.ts';

/** A token that a server started with the same environment accepts. */
export function signToken(sub: string, roles: readonly string[], seconds: number): Promise<string> {
  const { jwtSecret, issuer, audience } = readTokenSettings({}, process.env) ?? {};
  if (!jwtSecret) throw new SetupError("Set ATTRIUM_JWT_SECRET to the server's secret to sign a token.");
  const now = Math.floor(Date.now() / 1000);
  return new SignJWT({ sub, roles, iss: issuer, aud: audience, iat: now, exp: now + seconds })
    .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
    .sign(Buffer.from(jwtSecret));
}
