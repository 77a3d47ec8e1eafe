import type { AnyVariables, Client, OperationResult, TypedDocumentNode } from 'urql';
import { type ChangeFilter, NextChangeDocument } from '../generated/graphql.js';
import { connection } from './socket.js';
import { Store } from './store.js';

/** Profiles and commands are not in the history. */
export const UNLOGGED_POLL_MS = 5000;
const DEFAULT_POLL_MS = 30_000;
const RETRY_MS = 3000;
const SHORTEST_REST_MS = 400;
/** A view takes at most a fifth of the gateway's time, however slow its query is. */
const REST_PER_QUERY_TIME = 4;

export interface Freshness {
  /** The changes that outdate the answer. The query must ask for `cursor`. */
  follow?: ChangeFilter;
  /** The longest wait, for what no change announces. */
  pollMs?: number;
}

const refreshes = new Store(0);

/** Has every open view ask again at once. */
export const refreshViews = (): void => refreshes.set(refreshes.get() + 1);

connection.listen(() => connection.get() === 'live' && refreshViews());
document.addEventListener('visibilitychange', () => document.hidden || refreshViews());

/**
 * Keeps a query's answer current: it asks, waits for the first change after the answer's cursor, and asks again.
 * So nothing can fall between two answers, and a busy fleet costs no more than one query per rest.
 */
export function watchQuery<Data, Variables extends AnyVariables>(
  client: Client,
  query: TypedDocumentNode<Data, Variables>,
  variables: Variables,
  { follow, pollMs = DEFAULT_POLL_MS }: Freshness,
  onResult: (result: OperationResult<Data, Variables>) => void,
): () => void {
  let timer: number | undefined;
  let request: { unsubscribe: () => void } | undefined;

  function cancel(): void {
    clearTimeout(timer);
    request?.unsubscribe();
  }

  function askIn(ms: number): void {
    cancel();
    timer = window.setTimeout(() => document.hidden || ask(), ms);
  }

  function ask(): void {
    cancel();
    const askedAt = performance.now();
    request = client.query(query, variables).subscribe((result) => {
      const answeredAt = performance.now();
      const restedAt = answeredAt + Math.max(SHORTEST_REST_MS, (answeredAt - askedAt) * REST_PER_QUERY_TIME);
      onResult(result);
      askIn(result.error?.networkError ? RETRY_MS : Math.max(pollMs, restedAt - answeredAt));
      const after = (result.data as { cursor?: string } | null | undefined)?.cursor;
      if (!follow || !after) return;
      // An error, such as an expired cursor, also calls for a fresh answer.
      request = client
        .subscription(NextChangeDocument, { after, filter: follow })
        .subscribe(({ error }) => askIn(error ? RETRY_MS : restedAt - performance.now()));
    });
  }

  ask();
  const stopListening = refreshes.listen(ask);
  return () => {
    stopListening();
    cancel();
  };
}
