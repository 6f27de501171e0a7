import { Pool } from 'undici';
import { defer } from '../setup/scope.js';

export const CONNECTIONS = 10;

/** A GraphQL client for a server on loopback. It shares the cores with the servers, so it does little. */
export function createClient(port, extraHeaders) {
  const pool = new Pool(`http://127.0.0.1:${port}`, { connections: CONNECTIONS, headersTimeout: 120_000 });
  defer(() => pool.destroy());
  const headers = { 'content-type': 'application/json', accept: 'application/json', ...extraHeaders };

  /** Resolves to the unparsed body. Rejects for anything but a 200 without GraphQL errors. */
  function post(body) {
    return new Promise((resolve, reject) => {
      const chunks = [];
      let status;
      pool.dispatch(
        { path: '/graphql', method: 'POST', headers, body },
        {
          onRequestStart() {},
          onResponseStart(_controller, code) {
            status = code;
          },
          onResponseData: (_controller, chunk) => chunks.push(chunk),
          onResponseEnd() {
            const answer = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
            if (status === 200 && !answer.includes('"errors":')) resolve(answer);
            else
              reject(new Error(`${body.slice(0, 500)}\ngot ${status}: ${answer.toString().slice(0, 1000)}`));
          },
          onResponseError: (_controller, error) => reject(error),
        },
      );
    });
  }

  return { post, query: async (request) => JSON.parse(await post(JSON.stringify(request))).data };
}
