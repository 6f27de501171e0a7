import { GraphQLError, parse } from 'graphql';
import { auditServer } from 'graphql-http';
import { describe, expect, test } from 'vitest';
import { startGateway } from '../support/gateway.ts';
import { notes, probe } from './notes.ts';
import { codesOf, JSON_TYPE, post, recordingLogger, send } from './requests.ts';

const awkward = {
  name: 'awkward',
  types: {
    Thing: {
      fields: {
        name: 'String',
        constructor: { type: 'String', unique: true },
        toString: 'Int',
        hasOwnProperty: '[String]',
      },
      hooks: {
        beforeDelete() {
          throw new GraphQLError('Things are for ever.');
        },
      },
    },
  },
};

const logger = recordingLogger();
const gateway = await startGateway('sqlite', [notes, probe, awkward], { logger });
const url = await gateway.listen({ port: 0 });

test('listens on loopback unless told otherwise', () => {
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
});

test.each([
  ['a socket', fetch],
  ['fetch', gateway.fetch],
])("graphql-http's audit gives no error and no warning through %s", async (_, fetchFn) => {
  const results = await auditServer({ url: `${url}/graphql`, fetchFn });
  expect(results.length).toBeGreaterThan(50);
  const failed = results.filter(({ status }) => status === 'error' || status === 'warn');
  expect(failed.map(({ name, reason }) => `${name}: ${reason}`)).toEqual([]);
});

test('fetch gives a standard response, for a bare path too', async () => {
  const response = await gateway.fetch('/graphql?query={__typename}');
  expect(response).toBeInstanceOf(Response);
  expect(await response.json()).toEqual({ data: { __typename: 'Query' } });
});

test('takes a query as application/graphql, and JSON after a byte-order mark', async () => {
  const plain = { body: '{ __typename }', headers: { 'content-type': 'application/graphql' } };
  const marked = { body: '\uFEFF{"query":"{ __typename }"}', headers: JSON_TYPE };
  for (const request of [plain, marked]) {
    expect((await send(`${url}/graphql`, request)).data).toEqual({ __typename: 'Query' });
  }
});

test('answers a request that offers an upgrade to HTTP/2', async () => {
  const headers = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': '' };
  expect((await post(url, '{ __typename }', { headers })).data).toEqual({ __typename: 'Query' });
});

test('runs the operation that is named, each time', async () => {
  const query = 'query A { a: __typename } query B { b: __typename }';
  for (const operationName of ['A', 'B', 'A']) {
    const { data } = await send(`${url}/graphql`, {
      body: JSON.stringify({ query, operationName }),
      headers: JSON_TYPE,
    });
    expect(Object.keys(data)).toEqual([operationName.toLowerCase()]);
  }
});

describe('every refusal has a code', () => {
  const json = (body) => ({ body: JSON.stringify(body), headers: JSON_TYPE });
  const strictly = (body) => ({
    ...json(body),
    headers: { ...JSON_TYPE, accept: 'application/graphql-response+json' },
  });
  test.each([
    ['broken JSON', '/graphql', { body: '{"query": secret', headers: JSON_TYPE }, 400, 'BAD_REQUEST'],
    ['an empty body', '/graphql', { body: '', headers: JSON_TYPE }, 400, 'BAD_REQUEST'],
    [
      'Latin-1',
      '/graphql',
      { body: Buffer.from('{"query":"{é}"}', 'latin1'), headers: JSON_TYPE },
      400,
      'BAD_REQUEST',
    ],
    ['a batch', '/graphql', json([{ query: '{ __typename }' }]), 400, 'BAD_REQUEST'],
    ['broken variables in a URL', '/graphql?query={__typename}&variables={secret', {}, 400, 'BAD_REQUEST'],
    ['no query', '/graphql', strictly({}), 400, 'BAD_REQUEST'],
    ['a syntax error', '/graphql', strictly({ query: '{' }), 400, 'GRAPHQL_PARSE_FAILED'],
    ['an unknown field', '/graphql', strictly({ query: '{ nope }' }), 400, 'GRAPHQL_VALIDATION_FAILED'],
    [
      'a cycle of fragments',
      '/graphql',
      strictly({ query: '{ ...A } fragment A on Query { ...A }' }),
      400,
      'GRAPHQL_VALIDATION_FAILED',
    ],
    [
      'an unknown operation',
      '/graphql',
      strictly({ query: '{ me }', operationName: 'X' }),
      400,
      'BAD_REQUEST',
    ],
    [
      'a missing variable',
      '/graphql',
      strictly({ query: 'query($ms: Int!) { wait(ms: $ms) }' }),
      400,
      'BAD_USER_INPUT',
    ],
    ['a mutation by GET', '/graphql?query=mutation{__typename}', {}, 405, 'BAD_REQUEST'],
    ['PUT', '/graphql', { method: 'PUT' }, 405, 'BAD_REQUEST'],
    ['XML', '/graphql?query={me}', { headers: { accept: 'text/xml' } }, 406, 'BAD_REQUEST'],
    [
      'a subscription as JSON',
      '/graphql',
      strictly({ query: 'subscription { noteChanged { id } }' }),
      406,
      'BAD_REQUEST',
    ],
    ['a POST to the grid', '/', json({}), 405, 'BAD_REQUEST'],
    ['an unknown route', '/admin', {}, 404, 'NOT_FOUND'],
    ['a path out of the assets', '', { path: '/assets/../../cli/main.js' }, 404, 'NOT_FOUND'],
    ['an encoded one', '', { path: '/assets/%2e%2e%2f%2e%2e%2fcli%2fmain.js' }, 404, 'NOT_FOUND'],
  ])('%s', async (_, path, request, status, code) => {
    const answer = await send(url + path, request);
    expect([answer.status, ...codesOf(answer)]).toEqual([status, code]);
    expect(answer.text).not.toMatch(/secret|"http"|stack/);
  });
});

describe('errors', () => {
  test('an unexpected one is masked, and logged under the request id without its details', async () => {
    const answer = await post(url, '{ crash __typename }');
    const requestId = answer.headers['x-request-id'];
    expect(answer.data).toEqual({ crash: null, __typename: 'Query' });
    expect(answer.errors).toMatchObject([
      { path: ['crash'], extensions: { code: 'INTERNAL_SERVER_ERROR', requestId } },
    ]);
    expect(answer.text).not.toMatch(/SELECT|attrium_values|\.ts/);
    const logged = logger.lines.find((line) => line.requestId === requestId && line.level === 'error');
    expect(logged.err.stack).toContain('notes.ts');
    expect(JSON.stringify(logged)).not.toContain('a stored value');
  });

  test("a resolver's unfit value is the server's fault, and is not quoted", async () => {
    const answer = await post(url, '{ number }');
    expect(codesOf(answer)).toEqual(['INTERNAL_SERVER_ERROR']);
    expect(answer.text + JSON.stringify(logger.lines)).not.toContain('a stored value');
  });

  test("a plugin's GraphQLError is shown, with a code", async () => {
    const { createThing } = await gateway.query('mutation { createThing(input: { name: "kept" }) { id } }');
    const { errors } = await post(url, `mutation { deleteThing(id: "${createThing.id}") }`);
    expect(errors).toMatchObject([
      { message: 'Things are for ever.', extensions: { code: 'BAD_USER_INPUT' } },
    ]);
  });

  test('bad values have the same code and paths in variables as in the query', async () => {
    const inline = await post(
      url,
      'mutation { createNotes(inputs: [{ stars: "x" }, { txet: "y" }]) { id } }',
    );
    const sent = await post(
      url,
      'mutation($inputs: [NoteCreate!]!) { createNotes(inputs: $inputs) { id } }',
      {
        variables: { inputs: [{ stars: 'x' }, { txet: 'y' }] },
      },
    );
    for (const answer of [inline, sent]) {
      const problems = answer.errors.flatMap((error) => error.extensions.problems);
      expect(new Set(codesOf(answer))).toEqual(new Set(['BAD_USER_INPUT']));
      expect(problems.map(({ path }) => path)).toEqual(['inputs.0.stars', 'inputs.1.txet']);
      expect(problems[1].message).toContain('Did you mean "text"');
    }
  });

  test('a mistake in a query is given with its line and column', async () => {
    expect((await post(url, '{\n  me\n  nope\n}')).errors[0].locations).toEqual([{ line: 3, column: 3 }]);
    expect((await post(url, '{\n  me\n  crash\n}')).errors[0].locations).toEqual([{ line: 3, column: 3 }]);
  });

  test('a long value is not sent back whole', async () => {
    const long = 'x'.repeat(500_000);
    const inline = await post(url, `{ wait(ms: "${long}") }`);
    const sent = await post(url, 'query($ms: Int!) { wait(ms: $ms) }', { variables: { ms: long } });
    expect([...codesOf(inline), ...codesOf(sent)]).toEqual(['BAD_USER_INPUT', 'BAD_USER_INPUT']);
    expect(inline.text.length + sent.text.length).toBeLessThan(10_000);
  });
});

describe('names that every JavaScript object has', () => {
  const create =
    'mutation($input: ThingCreate!) { createThing(input: $input) { constructor toString hasOwnProperty } }';

  test('may be set or omitted in variables', async () => {
    const set = { constructor: 'c', toString: 1, hasOwnProperty: ['h'] };
    expect((await post(url, create, { variables: { input: set } })).text).toBe(
      JSON.stringify({ data: { createThing: set } }),
    );
    expect((await post(url, create, { variables: { input: { name: 'plain' } } })).text).toBe(
      '{"data":{"createThing":{"constructor":null,"toString":null,"hasOwnProperty":[]}}}',
    );
  });

  test('may name a variable, an argument or an alias', async () => {
    const query = `query($constructor: String, $toString: Int) {
      __proto__: thing(constructor: $constructor) { then: toString }
      things(first: $toString, where: { name: { eq: "plain" } }) { totalCount }
    }`;
    expect((await post(url, query, { variables: { constructor: 'c' } })).text).toBe(
      '{"data":{"__proto__":{"then":1},"things":{"totalCount":1}}}',
    );
  });
});

describe('GraphiQL', async () => {
  const page = await send(`${url}/graphql`, { headers: { accept: 'text/html' } });

  test('is one page that may load nothing from elsewhere', () => {
    expect(page.headers['content-type']).toContain('text/html');
    expect(page.text).not.toMatch(/<(script|link)[^>]+(src|href)="https?:/);
    expect(page.headers['content-security-policy']).not.toMatch(/https?:|\*/);
  });

  test('opens on queries for the loaded types, and each of them runs', async () => {
    const query = JSON.parse(/"defaultQuery":(".*")}/.exec(page.text.slice(-5000))[1]);
    const names = parse(query).definitions.map(({ name }) => name.value);
    expect(names).toEqual(expect.arrayContaining(['ListAuthor', 'ListNote', 'ListThing', 'Types']));
    for (const operationName of names) {
      const answer = await send(`${url}/graphql`, {
        body: JSON.stringify({ query, operationName }),
        headers: JSON_TYPE,
      });
      expect([answer.errors, typeof answer.data]).toEqual([undefined, 'object']);
    }
  });
});
