import { createClient } from 'graphql-sse';
import { GRAPHQL_URL } from './request.ts';
import { authorization } from './token.ts';

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 5000;

interface ChangeListener {
  /** Anything may have changed while there was no stream, the type's own fields included. */
  onOpen(): void;
  onChange(): void;
  onClose(): void;
}

/**
 * Listens until the returned function is called. The server ends the stream when plugins are reloaded, and
 * this opens it again. It has no `where`, as a record that leaves a filter also changes the view.
 */
export function watchChanges(singular: string, listener: ChangeListener): () => void {
  let delay = FIRST_RETRY_MS;
  let timer: number | undefined;
  let isStopped = false;
  let unsubscribe = () => {};
  const client = createClient({ url: GRAPHQL_URL, headers: authorization(), retryAttempts: 0 });

  function open() {
    const started = performance.now();
    const reopen = () => {
      if (isStopped) return;
      listener.onClose();
      // A stream that was refused also opens first, so only one that lasted counts as a success.
      if (performance.now() - started > LONGEST_RETRY_MS) delay = FIRST_RETRY_MS;
      timer = setTimeout(open, delay);
      delay = Math.min(delay * 2, LONGEST_RETRY_MS);
    };
    unsubscribe = client.subscribe(
      { query: `subscription { ${singular}Changed { id } }` },
      { next: ({ data }) => data && listener.onChange(), error: reopen, complete: reopen },
      { connected: listener.onOpen },
    );
  }

  open();
  return () => {
    isStopped = true;
    clearTimeout(timer);
    unsubscribe();
  };
}
