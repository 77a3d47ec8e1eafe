import { limitError } from '../api/query-limits.js';
import { type Limits, RateLimit } from '../limits.js';
import type { Viewer } from './viewer.js';

/** Each token's requests, over HTTP and WebSocket together. */
export class RequestRates {
  readonly #byToken = new Map<string, RateLimit>();

  constructor(private readonly limits: Limits) {}

  charge({ id }: Viewer): void {
    let rate = this.#byToken.get(id);
    if (!rate) this.#byToken.set(id, (rate = new RateLimit(this.limits.requestsPerSecond)));
    if (!rate.allows()) throw limitError(this.limits, 'requestsPerSecond', 429);
  }
}
