import { type Client, CloseCode, createClient } from 'graphql-ws';
import { signOut } from './session.js';
import { Store } from './store.js';

const PING_EVERY_MS = 5000;
const PONG_WITHIN_MS = 10_000;
const LONGEST_RETRY_MS = 5000;

export const connection = new Store<'connecting' | 'live' | 'lost'>('connecting');

/** A socket that keeps dialling, and takes up its subscriptions again. */
export function openSocket(url: string, authorization: string): { socket: Client; close: () => void } {
  let wanted = true;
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
    // `closed` has told of it, and the next subscription dials again.
    onNonLazyError: () => undefined,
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
        if (!wanted) return;
        const { code, reason } = event as CloseEvent;
        if (code === CloseCode.Forbidden) signOut(reason || 'The gateway refused the token.');
        else connection.set('lost');
      },
    },
  });

  function close(): void {
    wanted = false;
    connection.set('connecting');
    // It fails when the socket never opened, and then there is nothing to close.
    Promise.resolve(socket.dispose()).catch(() => undefined);
  }

  return { socket, close };
}
