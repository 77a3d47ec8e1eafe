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

  /** Whether it had to read again. */
  async refresh(): Promise<boolean> {
    if (this.reads && !(await this.reads.changed())) return false;
    this.reads = null;
    this.reads = (await this.lane.record(this.read)).reads;
    return true;
  }
}
