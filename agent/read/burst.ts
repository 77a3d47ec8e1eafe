/** Notices a thing that happens `limit` times within `windowMs`, until it has paused for that long. */
export class Burst {
  private times: number[] = [];
  private until = 0;

  constructor(
    private readonly limit: number,
    private readonly windowMs: number,
  ) {}

  get active(): boolean {
    return performance.now() < this.until;
  }

  /** Whether all that was noted is too old to matter. */
  get forgettable(): boolean {
    return performance.now() - (this.times.at(-1) ?? -Infinity) >= this.windowMs;
  }

  note(): void {
    const now = performance.now();
    this.times = [...this.times.filter((time) => now - time < this.windowMs), now].slice(-this.limit);
    if (this.active || this.times.length === this.limit) this.until = now + this.windowMs;
  }
}
