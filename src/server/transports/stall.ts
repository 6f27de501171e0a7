import type { Services } from '../services.ts';

/** Drops a client unless the timer is cleared, by its reading on, within the limit. */
export function dropAfterStall({ limits, logger, metrics }: Services, drop: () => void): NodeJS.Timeout {
  return setTimeout(() => {
    metrics.countDroppedClient();
    logger.warn({ stallMs: limits.stallMs }, 'Dropped a client that stopped reading');
    drop();
  }, limits.stallMs).unref();
}
