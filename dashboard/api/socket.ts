import { type Client, CloseCode, createClient } from 'graphql-ws';
import { signOut } from './session.js';
import { Store } from './store.js';

const PING_EVERY_MS = 5000;
const PONG_WITHIN_MS = 10_000;
const LONGEST_RETRY_MS = 5000;

export const connection = new Store<'connecting' | 'live' | 'lost'>('connecting');

/** A socket that keeps dialling, and takes up its subscriptions again. */
export function openSocket(url: string, authorization: string): Client {
  let silence: number | undefined;
  const socket = createClient({
    url: url.replace(/^http/, 'ws'),
    connectionParams: { authorization },
    lazy: false,
    keepAlive: PING_EVERY_MS,
    connectionAckWaitTimeout: PONG_WITHIN_MS,
    retryAttempts: Infinity,
    shouldRetry: () => true,
    retryWait(retries) {
      const delay = Math.min(LONGEST_RETRY_MS, 250 * 2 ** retries) * (0.5 + Math.random() / 2);
      return new Promise((resolve) => setTimeout(resolve, delay));
    },
    onNonLazyError: () => connection.set('lost'),
    on: {
      connected: () => connection.set('live'),
      // A pulled cable closes nothing, so a missing answer has to.
      ping(received) {
        if (!received) silence = window.setTimeout(() => socket.terminate(), PONG_WITHIN_MS);
      },
      pong(received) {
        if (received) clearTimeout(silence);
      },
      closed(event) {
        clearTimeout(silence);
        const { code, reason } = event as CloseEvent;
        if (code === CloseCode.Forbidden) signOut(reason || 'The gateway refused the token.');
        else connection.set(code === 1000 ? 'connecting' : 'lost');
      },
    },
  });
  return socket;
}
