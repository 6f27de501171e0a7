import { describe, expect, test } from 'vitest';
import { startGateway } from '../support/gateway.ts';
import { notes, SECRET } from './notes.ts';
import { codesOf, post, send } from './requests.ts';

const APP = 'https://app.example';
const OTHER = 'https://other.example';
const CREATE = 'mutation { createNote(input: { text: "forged" }) { id } }';

async function serve(options = {}) {
  const gateway = await startGateway('sqlite', [notes], options);
  const written = async () => (await gateway.query('{ notes { totalCount } }')).notes.totalCount;
  return { url: await gateway.listen({ port: 0 }), written };
}

const preflight = (url, origin) =>
  send(`${url}/graphql`, {
    method: 'OPTIONS',
    headers: {
      origin,
      'access-control-request-method': 'POST',
      'access-control-request-headers': 'authorization',
    },
  });

describe('by default', async () => {
  const { url, written } = await serve();
  const { port } = new URL(url);

  test.each([
    ['application/x-www-form-urlencoded', `query=${encodeURIComponent(CREATE)}`],
    [
      'multipart/form-data; boundary=b',
      `--b\r\nContent-Disposition: form-data; name="operations"\r\n\r\n${JSON.stringify({ query: CREATE })}\r\n--b--`,
    ],
    ['text/plain', JSON.stringify({ query: CREATE })],
    ['application/json, text/plain', JSON.stringify({ query: CREATE })],
    [undefined, JSON.stringify({ query: CREATE })],
  ])('a post as %s writes nothing', async (type, body) => {
    const answer = await send(`${url}/graphql`, { body, headers: type ? { 'content-type': type } : {} });
    expect([answer.status, await written()]).toEqual([415, 0]);
  });

  test('a link writes nothing', async () => {
    const answer = await send(`${url}/graphql?query=${encodeURIComponent(CREATE)}`);
    expect([answer.status, answer.headers.allow, await written()]).toEqual([405, 'POST', 0]);
  });

  test.each([OTHER, 'null', 'http://127.0.0.1:1', `http://127.0.0.1.example:${port}`])(
    'the origin %s is refused',
    async (origin) => {
      const headers = { origin };
      const answers = [
        await post(url, CREATE, { headers }),
        await preflight(url, origin),
        await send(`${url}/data/Note`, { headers }),
      ];
      for (const answer of answers) {
        expect([answer.status, ...codesOf(answer)]).toEqual([403, 'FORBIDDEN']);
        expect(answer.headers['access-control-allow-origin']).toBeUndefined();
      }
      expect(await written()).toBe(0);
    },
  );

  test('a foreign name that resolves to loopback is refused', async () => {
    const headers = {
      host: `rebound.example:${port}`,
      origin: `http://rebound.example:${port}`,
      'sec-fetch-site': 'same-origin',
    };
    expect((await post(url, CREATE, { headers })).status).toBe(403);
    expect((await send(`${url}/data/Note`, { headers: { host: 'rebound.example' } })).status).toBe(403);
    expect(await written()).toBe(0);
  });

  test("another site's image is refused, and its link is followed", async () => {
    const from = (dest) =>
      send(`${url}/data/Note`, { headers: { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': dest } });
    expect([(await from('image')).status, (await from('document')).status]).toEqual([403, 200]);
  });

  test.each(['127.0.0.1', 'localhost', '[::1]', 'app.localhost'])(
    'its own page on %s may call',
    async (name) => {
      const headers = { host: `${name}:${port}`, origin: `http://${name}:${port}` };
      expect((await post(url, '{ __typename }', { headers })).data).toEqual({ __typename: 'Query' });
    },
  );
});

describe('with an allow-list', async () => {
  const { url } = await serve({ cors: [`${APP}/`], jwtSecret: SECRET });

  test('a listed origin passes the preflight, and can read answers and refusals', async () => {
    expect(await preflight(url, APP)).toMatchObject({
      status: 204,
      headers: { 'access-control-allow-origin': APP, 'access-control-allow-headers': 'authorization' },
    });
    for (const [headers, status] of [
      [{}, 200],
      [{ authorization: 'Bearer x' }, 401],
    ]) {
      const answer = await post(url, '{ __typename }', { headers: { origin: APP, ...headers } });
      expect([answer.status, answer.headers['access-control-allow-origin']]).toEqual([status, APP]);
    }
  });

  test.each([OTHER, 'http://app.example', `${APP}.other.example`])('%s is still refused', async (origin) => {
    expect((await post(url, '{ __typename }', { headers: { origin } })).status).toBe(403);
  });

  test('with auth on, its own page may call under any name, also through a proxy that rewrites Host', async () => {
    const origin = 'https://data.example';
    for (const headers of [
      { origin, host: 'data.example' },
      { origin, 'sec-fetch-site': 'same-origin' },
    ]) {
      expect((await post(url, '{ __typename }', { headers })).status).toBe(200);
    }
  });
});

test('* lets every origin in without cookies, and only with auth on', async () => {
  const { url } = await serve({ cors: ['*'], jwtSecret: SECRET });
  const { headers } = await preflight(url, OTHER);
  expect([headers['access-control-allow-origin'], headers['access-control-allow-credentials']]).toEqual([
    '*',
    undefined,
  ]);
  await expect(serve({ cors: ['*'] })).rejects.toThrow(/needs an auth setting/);
});

test.each(['app.example', 'localhost:3000', `${APP}/page`, 'https://*.example', 'null'])(
  '%s is no origin to list',
  async (origin) => {
    await expect(serve({ cors: [origin] })).rejects.toThrow(/is not an origin/);
  },
);
