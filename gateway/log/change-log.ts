import { EventEmitter } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Logger } from 'pino';
import { groupBy } from '../../core/collections/group-by.js';
import { messageOf } from '../../core/text/message-of.js';
import { ApiError } from '../errors.js';
import type { Delta, Store } from '../store/store.js';
import { Draft } from './draft.js';
import { type DeviceState, replay, stateOf } from './replay.js';
import { LiveState } from './state.js';

/** A commit takes no further jobs after this long, so that queries get their turn. */
const DRAFTING_BUDGET_MS = 25;

interface Job {
  /** Gives what settles the job once its work is durable. */
  run(draft: Draft): () => void;
  reject(error: unknown): void;
}

const unavailable = (): ApiError =>
  new ApiError('STORE_UNAVAILABLE', 'The gateway cannot use its database just now. Its log says why.', 503);

/** The one writer of this gateway. It gathers jobs into group commits, and follows other gateways' commits. */
export class ChangeLog extends EventEmitter<{ advanced: [Delta] }> {
  readonly state = new LiveState();
  /** Why the last commit failed, until one succeeds. */
  failure: string | undefined;
  readonly #jobs: Job[] = [];
  readonly #readers: { resolve(): void; reject(error: unknown): void }[] = [];
  #working: Promise<void> | undefined;

  private constructor(
    readonly store: Store,
    private readonly log: Logger,
  ) {
    super();
    // Each subscriber to a rollout listens.
    this.setMaxListeners(0);
  }

  static async open(store: Store, log: Logger): Promise<ChangeLog> {
    const changeLog = new ChangeLog(store, log);
    await changeLog.#follow(await store.load());
    store.peers?.onCommit(() => void changeLog.catchUp().catch(() => undefined));
    return changeLog;
  }

  /** Resolves once what `work` wrote is on the disk and in the live state. If it throws, nothing is written. */
  write<Result>(work: (draft: Draft) => Result): Promise<Result> {
    return new Promise((resolve, reject) => {
      const run = (draft: Draft): (() => void) => {
        try {
          const result = draft.attempt(() => work(draft));
          return () => resolve(result);
        } catch (error) {
          return () => reject(error);
        }
      };
      this.#jobs.push({ run, reject });
      this.#working ??= this.#work();
    });
  }

  /** Resolves once the live state has all that any gateway had committed when it was called. */
  catchUp(): Promise<void> {
    if (!this.store.peers) return Promise.resolve();
    return new Promise((resolve, reject) => {
      this.#readers.push({ resolve, reject });
      this.#working ??= this.#work();
    });
  }

  async idle(): Promise<void> {
    while (this.#working) await this.#working;
  }

  async #work(): Promise<void> {
    do {
      await nextTurn();
      const readers = this.#readers.splice(0);
      const taken: Job[] = [];
      try {
        if (this.#jobs.length === 0) await this.#readSince();
        else await (this.store.peers?.exclusive(() => this.#commit(taken)) ?? this.#commit(taken));
        for (const reader of readers) reader.resolve();
      } catch (error) {
        this.#noteFailure(error);
        for (const waiter of [...readers, ...taken, ...this.#jobs.splice(0)]) waiter.reject(unavailable());
      }
    } while (this.#jobs.length + this.#readers.length > 0);
    this.#working = undefined;
  }

  async #commit(taken: Job[]): Promise<void> {
    // A commit that seemed to fail may have happened.
    if (this.store.peers || this.failure !== undefined) await this.#readSince();
    const draft = new Draft(this.state);
    const settlers = [];
    const deadline = performance.now() + DRAFTING_BUDGET_MS;
    for (const job of this.#jobs) {
      taken.push(job);
      settlers.push(job.run(draft));
      if (performance.now() > deadline) break;
    }
    this.#jobs.splice(0, taken.length);
    const batch = draft.toBatch();
    if (batch) {
      await this.store.append(batch);
      if (this.failure !== undefined) this.log.info('The database takes writes again.');
      this.failure = undefined;
      this.#advance(batch, draft.devices.written);
    }
    for (const settle of settlers) settle();
  }

  async #readSince(): Promise<void> {
    const delta = await this.store.readSince(this.state.head);
    if (delta) await this.#follow(delta);
  }

  async #follow(delta: Delta): Promise<void> {
    const snapshots = new Map(delta.snapshots.map((snapshot) => [snapshot.deviceId, snapshot]));
    const assemble = await this.state.sections.fetch([...snapshots.values()], this.store);
    const changes = groupBy(delta.changes, (change) => change.deviceId ?? '');
    const devices: DeviceState[] = [];
    for (const id of new Set([...snapshots.keys(), ...changes.keys()])) {
      const snapshot = snapshots.get(id);
      const start = snapshot ? stateOf(snapshot, assemble(snapshot)) : this.state.devices.get(id);
      if (!start) continue;
      const trail = changes.get(id)?.filter(({ cursor }) => cursor > start.cursor) ?? [];
      devices.push(replay(start, trail, this.state.sections));
    }
    this.#advance(delta, devices);
  }

  #advance(delta: Delta, devices: DeviceState[]): void {
    this.state.advance(delta, devices);
    this.emit('advanced', delta);
  }

  #noteFailure(error: unknown): void {
    const reason = messageOf(error);
    if (reason !== this.failure)
      this.log.error(`Cannot use the database; agents keep their reports. ${reason}`);
    this.failure = reason;
  }
}
