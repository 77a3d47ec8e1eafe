import { KernelError, LaneStuckError } from '../errors.js';
import { addon, type Handle } from './addon.js';

export interface Outcome {
  result: number;
  bytes: Buffer;
  monotonicNs: bigint;
}

export interface Job {
  name: string;
  node: string;
  start(lane: Handle<'lane'>): void;
  /** Added to the deadline. */
  waitMs?: number;
  /** Carried out even after its caller has been told that the lane is stuck. */
  mustRun?: boolean;
  /** Gets the outcome that came after the deadline. */
  onLate?(outcome: Outcome): void;
}

interface Entry {
  job: Job;
  resolve(outcome: Outcome): void;
  reject(error: unknown): void;
}

const NO_BYTES = Buffer.alloc(0);

/** Hands jobs to a native thread one by one, so that whatever has not started can still be dropped. */
export class Queue {
  stuck = false;
  private ended = false;
  private waiting: Entry[] = [];
  private running: Entry | undefined;
  /** Also what keeps the process alive during a call, and no longer. */
  private deadline: NodeJS.Timeout | undefined;
  private readonly lane = addon().startLane((result, bytes = NO_BYTES, monotonicNs = 0n) =>
    this.finish({ result, bytes, monotonicNs }),
  );

  constructor(private readonly deadlineMs: number) {}

  run(job: Job): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ job, resolve, reject });
      this.advance();
    });
  }

  end(): void {
    this.ended = true;
    addon().endLane(this.lane);
    this.advance();
  }

  private advance(): void {
    if (this.ended) {
      for (const { job, reject } of this.waiting.splice(0))
        reject(new KernelError('EBADF', job.name, job.node));
    } else if (this.stuck) {
      for (const { job, reject } of this.waiting) reject(new LaneStuckError(job.name, job.node, false));
      this.waiting = this.waiting.filter(({ job }) => job.mustRun);
    }
    for (let next; !this.running && (next = this.waiting.shift());) this.start(next);
  }

  private start(entry: Entry): void {
    try {
      entry.job.start(this.lane);
    } catch (error) {
      entry.reject(error);
      return;
    }
    this.running = entry;
    this.deadline = setTimeout(() => this.expire(entry), this.deadlineMs + (entry.job.waitMs ?? 0));
  }

  private expire({ job, reject }: Entry): void {
    // After a pause of the event loop, timers run before the outcomes that arrived in good time.
    if (!addon().isBusy(this.lane)) {
      this.deadline?.refresh();
      return;
    }
    this.stuck = true;
    reject(new LaneStuckError(job.name, job.node, true));
    this.advance();
  }

  private finish(outcome: Outcome): void {
    const { running, stuck } = this;
    clearTimeout(this.deadline);
    this.running = undefined;
    this.stuck = false;
    if (stuck) running?.job.onLate?.(outcome);
    else running?.resolve(outcome);
    this.advance();
  }
}
