import { request } from 'node:http';
import { text } from 'node:stream/consumers';

export const JSON_TYPE = { 'content-type': 'application/json' };

/** Sends exactly these headers, which `fetch` would not allow for Host or Sec-Fetch-Site. */
export function send(url: string, { body = undefined, ...options } = {}): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const method = body === undefined ? 'GET' : 'POST';
    const outgoing = request(url, { method, agent: false, ...options }, (incoming) => {
      text(incoming).then((content) => {
        const json = incoming.headers['content-type']?.includes('json') && content ? JSON.parse(content) : {};
        resolve({ ...json, status: incoming.statusCode, headers: incoming.headers, text: content });
      }, reject);
    });
    outgoing.on('error', reject).end(body);
  });
}

type Answer = Record<string, unknown>;

export function post(url: string, query: string, { variables = undefined, headers = {} } = {}) {
  const body = JSON.stringify({ query, variables });
  return send(`${url}/graphql`, { body, headers: { ...JSON_TYPE, ...headers } });
}

export const codesOf = ({ errors = [] }) => errors.map((error) => error.extensions.code);

/** A logger that keeps its lines as they would be written. */
export function recordingLogger() {
  const lines = [];
  const record = (level) => (fields, msg) =>
    lines.push(JSON.parse(JSON.stringify({ level, ...fields, msg })));
  return {
    lines,
    debug: record('debug'),
    info: record('info'),
    warn: record('warn'),
    error: record('error'),
  };
}

/** The value of one series of /metrics, such as `attrium_subscriptions`. */
export async function metric(url: string, series: string) {
  const lines = (await send(`${url}/metrics`)).text.split('\n');
  return Number(lines.find((line) => line.startsWith(`${series} `))?.slice(series.length) ?? 0);
}
