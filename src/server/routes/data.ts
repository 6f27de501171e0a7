import { expiryOf, tokenExpired } from '../auth/expiry.ts';
import type { Call, Reply } from '../call.ts';
import type { Services } from '../services.ts';
import type { Trace } from '../trace.ts';

/** Hands `/data` to its handler, and keeps the generation until a streamed body has ended. */
export async function answerData(services: Services, call: Call, trace: Trace): Promise<Reply> {
  const caller = await services.identify(call);
  const { handleDataRoute } = await import('../data-routes/handle-data-route.ts');
  const lease = await services.host.acquire();
  call.onClose(() => lease.release());
  const response = await handleDataRoute(call.request(), {
    openSession() {
      if (Date.now() >= expiryOf(caller)) throw tokenExpired();
      return lease.generation.openSession(caller);
    },
    maxDepth: services.limits.depth,
    pageSize: services.limits.pageSize,
    onError: (error) => void trace.present(error),
  });
  const headers = Object.fromEntries(response.headers);
  // An embedder may never read a body, which must not hold up a reload unless there is more to load.
  if (headers['content-type']?.split(';')[0] === 'application/json') {
    return { status: response.status, headers, body: await response.text() };
  }
  return { status: response.status, headers, body: response.body ?? undefined };
}
