import type { Kernel } from '../../native/kernel.js';

const DEFAULT_AUTOSUSPEND_MS = 2000;
/** A program that wakes a device tends to make several changes in a row. */
const FOLLOW_MS = 1000;

/**
 * Tells when hardware that sleeps while idle may be read: only while somebody else keeps it awake.
 *
 * A read restarts the autosuspend timer, so "active" means nothing until that timer has had time to run out.
 */
export class PowerGate {
  private wasAsleep = false;
  private timeAwake: string | undefined;
  private followUntil = 0;
  private restUntil = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly folder: string,
  ) {}

  async isOpen(): Promise<boolean> {
    const status = await this.attribute('runtime_status');
    if (status === 'suspending') return false;
    if (status === 'suspended') return this.wokeUnseen();
    if (this.wasAsleep) this.followUntil = performance.now() + FOLLOW_MS;
    return performance.now() >= this.restUntil || this.isFollowing;
  }

  /** Whether another program has only just woken it. */
  get isFollowing(): boolean {
    return performance.now() < this.followUntil;
  }

  /** Call once the nodes are closed again. */
  async touched(): Promise<void> {
    this.wasAsleep = false;
    const delay = Number((await this.attribute('autosuspend_delay_ms')) ?? DEFAULT_AUTOSUSPEND_MS);
    const neverSleeps = delay < 0 || (await this.attribute('control')) === 'on';
    // The kernel's timer has a slack of a quarter, and suspending takes a moment.
    this.restUntil = neverSleeps ? 0 : performance.now() + delay * 1.25 + 1000;
  }

  /** Whether it was used and fell asleep again between two looks. That is worth waking it once. */
  private async wokeUnseen(): Promise<boolean> {
    const [before, wasAsleep] = [this.timeAwake, this.wasAsleep];
    this.timeAwake = await this.attribute('runtime_active_time');
    this.wasAsleep = true;
    if (!wasAsleep || this.timeAwake === before) return false;
    this.followUntil = performance.now() + FOLLOW_MS;
    return true;
  }

  private attribute(name: string): Promise<string | undefined> {
    return this.kernel.read(`${this.folder}/power/${name}`);
  }
}
