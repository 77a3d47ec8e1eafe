import type { Socket } from 'node:net';
import { type Limits, overLimit } from '../limits.js';

const PATIENCE_MS = 30_000;
/** Far more than a greeting needs, and far less than a socket may send once it is known. */
const MAX_GREETING_BYTES = 128 * 1024;

/** Bounds what connections can cost before they have shown a token. */
export class WaitingRoom {
  readonly #evictions = new Map<Socket, (reason: string) => void>();

  constructor(private readonly limits: Limits) {}

  /** Counts a connection from its start. */
  arrive(socket: Socket): void {
    socket.once('close', () => this.leave(socket));
    this.#seat(socket, () => socket.destroy());
  }

  leave(socket: Socket): void {
    this.#evictions.delete(socket);
  }

  /** For one that has become a WebSocket, and can be told why it goes. Call the result once it is authenticated. */
  enter(socket: Socket, refuse: (reason: string) => void): () => void {
    let received = 0;
    const leave = (): void => {
      clearTimeout(timer);
      socket.off('data', count).off('close', leave);
      this.leave(socket);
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
    this.#seat(socket, evict);
    return leave;
  }

  /** The oldest goes, so that idle sockets cannot lock out those that would authenticate at once. */
  #seat(socket: Socket, evict: (reason: string) => void): void {
    this.#evictions.set(socket, evict);
    for (const [oldest, evictOldest] of this.#evictions) {
      if (this.#evictions.size <= this.limits.unauthenticatedSockets) return;
      this.leave(oldest);
      evictOldest(overLimit(this.limits, 'unauthenticatedSockets'));
    }
  }
}
