import { hasErrno, KernelError, type FailureDetails } from '../errors.js';
import { ENUMERATION_LIMIT } from '../node.js';
import { addon, type Handle, type RecordedRead } from './addon.js';
import { errnoName } from './errno.js';
import type { Job, Outcome, Queue } from './queue.js';
import { Request } from './request.js';
import { unpack } from './struct.js';

export interface LaneState {
  readonly queue: Queue;
  readonly files: Set<DeviceFile>;
  recording?: Map<DeviceFile, RecordedRead[]>;
}

export interface Answer extends Outcome {
  errno: string | undefined;
}

/** Many layouts keep the part that the caller wants under this name. */
export interface Holding<T> {
  value: T;
}

const READS = /_(G_|QUERY(?!BUF)|ENUM)|_(DEVICE_INFO|TIMINGS_CAP)$/;

/** An open node, and the ways to send it an ioctl. */
export class DeviceFile {
  closed = false;
  private readonly watches = new Set<Handle<'watch'>>();

  constructor(
    private readonly lane: LaneState,
    readonly path: string,
    readonly fd: number,
  ) {
    lane.files.add(this);
  }

  /** Resolves also when the kernel refuses, for the ioctls that answer with more than an errno. */
  async attempt(request: Request, waitMs = 0): Promise<Answer> {
    const { name } = request.layout;
    const { recording } = this.lane;
    const outcome = await this.run(name, (lane) => addon().ioctl(lane, this.fd, request, waitMs), waitMs);
    if (recording && READS.test(name)) {
      const reads = recording.get(this) ?? [];
      reads.push({ ioctl: request, result: outcome.result, bytes: outcome.bytes });
      recording.set(this, reads);
    }
    return { ...outcome, errno: outcome.result < 0 ? errnoName(outcome.result) : undefined };
  }

  failure(request: Request, errno: string, details?: FailureDetails): KernelError {
    return new KernelError(errno, request.layout.name, this.path, details);
  }

  async send(request: Request): Promise<Buffer> {
    const { errno, bytes } = await this.attempt(request);
    if (errno) throw this.failure(request, errno);
    return bytes;
  }

  async call<T = unknown>(name: string, members?: object): Promise<T> {
    const request = new Request(name, members);
    return unpack<T>(request.layout, await this.send(request));
  }

  async value<T>(name: string, members?: object): Promise<T> {
    return (await this.call<Holding<T>>(name, members)).value;
  }

  async enumerate<T>(name: string, members?: object): Promise<T[]> {
    const entries: T[] = [];
    try {
      while (entries.length < ENUMERATION_LIMIT) {
        entries.push(await this.call<T>(name, { ...members, index: entries.length }));
      }
    } catch (error) {
      if (!hasErrno(error, 'EINVAL')) throw error;
    }
    return entries;
  }

  async values<T>(name: string, members?: object): Promise<T[]> {
    return (await this.enumerate<Holding<T>>(name, members)).map(({ value }) => value);
  }

  /** For the calls that are not ioctls. */
  async systemCall(name: string, start: Job['start']): Promise<Outcome> {
    const outcome = await this.run(name, start);
    if (outcome.result < 0) throw new KernelError(errnoName(outcome.result), name, this.path);
    return outcome;
  }

  waitForEvent(): Promise<boolean> {
    return new Promise((resolve) => {
      if (this.closed) return resolve(false);
      const watch = addon().watchEvent(this.fd, (result) => {
        this.watches.delete(watch);
        resolve(result === 1 && !this.closed);
      });
      this.watches.add(watch);
    });
  }

  async close(): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    this.lane.files.delete(this);
    for (const watch of this.watches) addon().cancel(watch);
    const start: Job['start'] = (lane) => addon().close(lane, this.fd);
    await this.lane.queue
      .run({ name: 'close', node: this.path, start, mustRun: true })
      .catch(() => undefined);
  }

  private run(name: string, start: Job['start'], waitMs = 0): Promise<Outcome> {
    // The number may belong to another file by now.
    if (this.closed) return Promise.reject(new KernelError('EBADF', name, this.path));
    return this.lane.queue.run({ name, node: this.path, start, waitMs });
  }
}
