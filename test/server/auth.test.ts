import { once } from 'node:events';
import { createServer } from 'node:http';
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { afterFile } from '../support/databases.ts';
import { startGateway } from '../support/gateway.ts';
import { bearer, notes, nowInSeconds, SECRET, sign } from './notes.ts';
import { codesOf, post, recordingLogger, send } from './requests.ts';

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

async function serve(options) {
  const seen = [];
  const watched = {
    name: 'watched',
    types: { Visit: { fields: { at: 'Int' }, access: { read: [(caller) => seen.push(caller) > 0] } } },
  };
  const gateway = await startGateway('sqlite', [notes, watched], { logger: recordingLogger(), ...options });
  const url = await gateway.listen({ port: 0 });
  /** Who the access rules saw, or the status and code of the refusal. */
  async function whoIs(headers = {}) {
    seen.length = 0;
    const answer = await post(url, '{ visits { totalCount } }', { headers });
    if (answer.errors) return `${answer.status} ${codesOf(answer)}`;
    return seen[0] ? { id: seen[0].id, roles: seen[0].roles } : 'admin';
  }
  return { url, whoIs };
}

const REFUSED = '401 UNAUTHENTICATED';
const ANONYMOUS = { id: null, roles: [] };
const withToken = (token) => ({ authorization: `Bearer ${token}` });

describe('with no auth setting', () => {
  test('every caller is an admin', async () => {
    expect(await (await serve({})).whoIs()).toBe('admin');
  });

  test.each(['0.0.0.0', '::', '', '127.0.0.1.example'])(
    'the server will not listen on "%s"',
    async (host) => {
      const gateway = await startGateway('sqlite', [notes]);
      await expect(gateway.listen({ host, port: 0 })).rejects.toThrow(
        /Set ATTRIUM_JWT_SECRET or ATTRIUM_JWKS_URL/,
      );
    },
  );
});

describe('with a secret', async () => {
  const { url, whoIs } = await serve({ jwtSecret: SECRET });

  test('sub and roles say who calls', async () => {
    expect(await whoIs()).toEqual(ANONYMOUS);
    expect(await whoIs(await bearer({ sub: 'ann' }))).toEqual({ id: 'ann', roles: [] });
    expect(await whoIs(await bearer({ sub: 'ann', roles: ['a', 'b'] }))).toEqual({
      id: 'ann',
      roles: ['a', 'b'],
    });
    expect(await whoIs(await bearer({ sub: 'ann', roles: 'not-admin' }))).toEqual({
      id: 'ann',
      roles: ['not-admin'],
    });
    expect(await whoIs(await bearer({ sub: 'ann', roles: ['admin'] }))).toBe('admin');
  });

  test.each([
    ['garbage', async () => withToken('abc')],
    ['nothing after Bearer', async () => ({ authorization: 'Bearer' })],
    ['another scheme', async () => ({ authorization: 'Basic YTpi' })],
    ['another key', async () => withToken(await sign({ sub: 'ann' }, `${SECRET}!`))],
    ['no signature', async () => withToken(new UnsecuredJWT({ sub: 'ann', roles: ['admin'] }).encode())],
    [
      'another algorithm',
      async () =>
        withToken(
          await new SignJWT({ sub: 'ann' }).setProtectedHeader({ alg: 'HS512' }).sign(Buffer.from(SECRET)),
        ),
    ],
    ['an expired token', () => bearer({ sub: 'ann', exp: nowInSeconds() - 1 })],
    ['one that is not valid yet', () => bearer({ sub: 'ann', nbf: nowInSeconds() + 300 })],
    ['no subject', () => bearer({})],
    ['a subject that cannot be stored', () => bearer({ sub: 'a\0b' })],
    ['roles that are not strings', () => bearer({ sub: 'ann', roles: [{ name: 'admin' }] })],
  ])('%s is refused on every route, never taken as anonymous', async (_, makeHeaders) => {
    const headers = await makeHeaders();
    expect(await whoIs(headers)).toBe(REFUSED);
    const answer = await send(`${url}/data/Author`, { headers });
    expect([answer.status, answer.headers['www-authenticate']]).toEqual([401, 'Bearer']);
  });

  test('a token that was accepted before is refused once it has expired', async () => {
    const headers = await bearer({ sub: 'ann', exp: nowInSeconds() + 60 });
    expect(await whoIs(headers)).toMatchObject({ id: 'ann' });
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 61_000 });
    expect(await whoIs(headers)).toBe(REFUSED);
  });
});

test('issuer and audience are checked when they are set', async () => {
  const { whoIs } = await serve({ jwtSecret: SECRET, issuer: 'us', audience: 'attrium' });
  expect(await whoIs(await bearer({ sub: 'ann', iss: 'us', aud: ['x', 'attrium'] }))).toMatchObject({
    id: 'ann',
  });
  expect(await whoIs(await bearer({ sub: 'ann', iss: 'them', aud: 'attrium' }))).toBe(REFUSED);
  expect(await whoIs(await bearer({ sub: 'ann', iss: 'us' }))).toBe(REFUSED);
});

test('an embedded gateway heeds the secret in the environment', async () => {
  vi.stubEnv('ATTRIUM_JWT_SECRET', SECRET);
  expect(await (await serve({})).whoIs()).toEqual(ANONYMOUS);
});

test.each([
  [{ jwtSecret: 'short' }, /at least 32 characters/],
  [{ jwtSecret: '' }, /at least 32 characters/],
  [{ jwksUrl: 'keys.json' }, /must be an https/],
  [{ jwtSecret: SECRET, jwksUrl: 'http://127.0.0.1/keys' }, /not both/],
])('%o is refused at the start', async (options, message) => {
  await expect(serve(options)).rejects.toThrow(message);
});

describe('with published keys', async () => {
  const [pair, stranger] = [await generateKeyPair('ES256'), await generateKeyPair('ES256')];
  const jwk = { ...(await exportJWK(pair.publicKey)), kid: 'one' };
  let keys = [jwk];
  const provider = createServer((_, response) =>
    response.writeHead(keys ? 200 : 500).end(JSON.stringify({ keys })),
  );
  await once(provider.listen(0, '127.0.0.1'), 'listening');
  afterFile(() => provider.close());
  const jwksUrl = `http://127.0.0.1:${provider.address().port}/keys`;
  const signed = async (key, header = {}) =>
    withToken(
      await new SignJWT({ sub: 'ann' }).setProtectedHeader({ alg: 'ES256', kid: 'one', ...header }).sign(key),
    );

  test('only their signatures count', async () => {
    const { whoIs } = await serve({ jwksUrl });
    expect(await whoIs(await signed(pair.privateKey))).toMatchObject({ id: 'ann' });
    expect(await whoIs(await signed(stranger.privateKey))).toBe(REFUSED);
    expect(await whoIs(await signed(stranger.privateKey, { kid: 'two' }))).toBe(REFUSED);
    expect(await whoIs(await signed(Buffer.from(JSON.stringify(jwk)), { alg: 'HS256' }))).toBe(REFUSED);
  });

  test('a provider that is down is UNAVAILABLE until it is back, and a withdrawn key stops working', async () => {
    const { whoIs } = await serve({ jwksUrl });
    const headers = await signed(pair.privateKey);
    keys = undefined;
    expect(await whoIs(headers)).toBe('503 UNAVAILABLE');
    keys = [jwk];
    expect(await whoIs(headers)).toMatchObject({ id: 'ann' });
    keys = [];
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 16 * 60_000 });
    expect(await whoIs(headers)).toBe(REFUSED);
  });
});

describe('with authenticate', () => {
  function authenticate(request: Request) {
    const key = request.headers.get('x-api-key');
    if (key === 'wrong') throw new Error('No row in api_keys');
    if (key === 'careless') return { id: 'bob', roles: 'not-admin' };
    return key ? { id: key, roles: ['editor'] } : undefined;
  }

  test('it says who calls, and a throw refuses', async () => {
    const { whoIs } = await serve({ authenticate });
    expect(await whoIs({ 'x-api-key': 'bob' })).toEqual({ id: 'bob', roles: ['editor'] });
    expect(await whoIs()).toEqual(ANONYMOUS);
    expect(await whoIs({ 'x-api-key': 'wrong' })).toBe(REFUSED);
    expect(await whoIs({ 'x-api-key': 'careless' })).toBe('500 INTERNAL_SERVER_ERROR');
  });

  test('a caller it does not know may still have a token', async () => {
    const { whoIs } = await serve({ authenticate, jwtSecret: SECRET });
    expect(await whoIs(await bearer({ sub: 'ann' }))).toMatchObject({ id: 'ann' });
  });
});
