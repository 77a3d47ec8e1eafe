import type { Lane, RecordedReads } from '../../native/kernel.js';

/** A set of reads that is only turned into objects again when the kernel's raw answers differ. */
export class Watchpoint {
  private reads: RecordedReads | null = null;

  constructor(
    private readonly lane: Lane,
    private readonly read: () => Promise<void>,
  ) {}

  /** For when the state was read some other way, and so may differ from the recorded answers. */
  invalidate(): void {
    this.reads = null;
  }

  get isStale(): boolean {
    return this.reads === null;
  }

  /** Finds out whether it is stale. Many checks at once cost little more than one. */
  async check(): Promise<void> {
    if (await this.reads?.changed()) this.invalidate();
  }

  /** Whether it had to read again. */
  async refresh(): Promise<boolean> {
    await this.check();
    if (!this.isStale) return false;
    this.reads = (await this.lane.record(this.read)).reads;
    return true;
  }
}
