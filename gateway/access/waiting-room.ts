import type { Socket } from 'node:net';
import { type Limits, overLimit } from '../limits.js';

const PATIENCE_MS = 30_000;
/** Far more than a greeting needs, and far less than a socket may send once it is known. */
const MAX_GREETING_BYTES = 128 * 1024;

/** Bounds what WebSockets can cost before they have shown a token. */
export class WaitingRoom {
  readonly #evictions = new Set<(reason: string) => void>();

  constructor(private readonly limits: Limits) {}

  /** Gives the function to call once the socket is authenticated. */
  enter(socket: Socket, refuse: (reason: string) => void): () => void {
    let received = 0;
    const leave = (): void => {
      clearTimeout(timer);
      socket.off('data', count).off('close', leave);
      this.#evictions.delete(evict);
    };
    const evict = (reason: string): void => {
      leave();
      refuse(reason);
      socket.destroySoon();
    };
    const count = (chunk: Buffer): void => {
      received += chunk.length;
      if (received > MAX_GREETING_BYTES)
        evict(`The limit for bytes before authentication is ${MAX_GREETING_BYTES}.`);
    };
    const timer = setTimeout(() => evict('It did not authenticate in time.'), PATIENCE_MS);
    socket.on('data', count).on('close', leave);
    this.#evictions.add(evict);
    // The oldest goes, so that idle sockets cannot lock out those that would authenticate at once.
    if (this.#evictions.size > this.limits.unauthenticatedSockets) {
      const [oldest] = this.#evictions;
      oldest?.(overLimit(this.limits, 'unauthenticatedSockets'));
    }
    return leave;
  }
}
