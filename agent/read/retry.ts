import type { KernelError } from '../../native/errors.js';
import { neverReachedDriver } from './problems.js';

const FIRST_DELAY_MS = 100;
const LONGEST_HARMLESS_DELAY_MS = 2000;
const LONGEST_DELAY_MS = 60_000;
const MAX_WAKING_TRIES = 4;

/** When to try a node again that failed: soon at first, since udev may only be late. */
export class Retry {
  private failures = 0;
  private at = 0;

  /** `wakes`: a try that reaches the driver powers the hardware up, so there are only a few. */
  constructor(private readonly wakes = false) {}

  get due(): boolean {
    return performance.now() >= this.at;
  }

  failed(error: KernelError): void {
    const harmless = neverReachedDriver(error);
    const longest = harmless ? LONGEST_HARMLESS_DELAY_MS : LONGEST_DELAY_MS;
    const delay = Math.min(FIRST_DELAY_MS * 2 ** this.failures++, longest);
    const givenUp = this.wakes && !harmless && this.failures >= MAX_WAKING_TRIES;
    this.at = givenUp ? Infinity : performance.now() + delay;
  }

  succeeded(): void {
    this.failures = 0;
    this.at = 0;
  }
}
