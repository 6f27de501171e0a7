import { renderGraphiQL } from '@graphql-yoga/render-graphiql';
import type { Reply } from '../call.ts';
import { exampleQueries } from '../graphql/examples.ts';
import type { Host } from '../host.ts';

/** The page is one file with its scripts inline. It may talk to nothing but the gateway. */
const POLICY =
  "default-src 'self' data: blob:; script-src 'unsafe-inline' blob:; style-src 'unsafe-inline'; " +
  "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/** This module holds 9 MB of GraphiQL, so it is imported on first use. */
export async function answerGraphiQL(host: Host): Promise<Reply> {
  const lease = await host.acquire();
  const { model } = lease.generation;
  lease.release();
  return {
    status: 200,
    headers: { 'content-type': 'text/html; charset=utf-8', 'content-security-policy': POLICY },
    body: renderGraphiQL({ title: 'Attrium GraphiQL', logo: 'Attrium', defaultQuery: exampleQueries(model) }),
  };
}
