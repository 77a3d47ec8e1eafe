import { randomUUID } from 'node:crypto';
import { equal } from '../../core/diff/equal.js';
import { deviceName, type Device } from '../../core/model/device.js';
import { planProfile } from '../../core/profiles/plan.js';
import type { Outcome } from '../../core/protocol/commands.js';
import type { Cause } from '../../core/protocol/reports.js';
import type { Step } from '../../core/steps/step.js';
import type { Devices } from '../devices.js';
import { messageOf, type Log } from '../link/log.js';
import type { Reporter } from '../report/reporter.js';
import { Backoff } from './backoff.js';
import { profilesFor, type Enforced } from './profiles.js';
import { SourceModes } from './source-modes.js';

/** Lets a burst of changes, such as a script's, end before it is answered. */
const SETTLE_MS = 100;
const OUTDATED: Outcome = {
  errors: [{ code: 'OUTDATED', message: 'The device changed after it was planned for.' }],
};

export type Trigger = 'start' | 'plug' | 'source change' | 'profile change' | 'drift';

export interface KeeperParts {
  devices: Pick<Devices, 'carryOut'>;
  reporter: Pick<Reporter, 'changed' | 'removed' | 'report'>;
  log: Log;
}

interface Standing {
  trigger: Trigger;
  backoff: Backoff;
  lastOutcome?: Outcome;
}

/** Keeps one device as its profiles say, and passes what happens to it on to the reporter. */
export class Keeper {
  #device: Device | undefined;
  #profiles: readonly Enforced[] = [];
  #trigger: Trigger = 'start';
  readonly #standings = new Map<string, Standing>();
  readonly #modes = new SourceModes();
  #timer: NodeJS.Timeout | undefined;
  #dueAt = Infinity;
  #running: Promise<void> | undefined;
  #commandId: string | undefined;
  /** An action's report holds its outcome, yet precedes its changes. They wait here, with all that follows. */
  #held: (() => void)[] = [];

  constructor(private readonly parts: KeeperParts) {}

  changed(device: Device, cause?: Cause): void {
    const isOurs = cause !== undefined && cause.commandId === this.#commandId;
    this.#pass(() => this.parts.reporter.changed(device, cause), isOurs);
    const hasNewMode = this.#modes.note(device);
    if (!this.#device) this.#beginAfresh('plug');
    else if (hasNewMode && !isOurs) this.#beginAfresh('source change');
    this.#device = device;
    this.#wakeIn(SETTLE_MS);
  }

  removed(key: string): void {
    this.#pass(() => this.parts.reporter.removed(key), false);
    this.#device = undefined;
  }

  enforce(profiles: readonly Enforced[], trigger: Trigger): void {
    this.#profiles = profiles;
    this.#beginAfresh(trigger);
    this.#wakeIn(0);
  }

  async stop(): Promise<void> {
    this.#profiles = [];
    clearTimeout(this.#timer);
    await this.#running;
  }

  #pass(report: () => void, isOurs: boolean): void {
    if (isOurs || this.#held.length > 0) this.#held.push(report);
    else report();
  }

  #beginAfresh(trigger: Trigger): void {
    this.#trigger = trigger;
    this.#standings.clear();
  }

  #wakeIn(delayMs: number): void {
    const dueAt = performance.now() + delayMs;
    if (this.#profiles.length === 0 || dueAt >= this.#dueAt) return;
    clearTimeout(this.#timer);
    this.#dueAt = dueAt;
    this.#timer = setTimeout(() => {
      this.#dueAt = Infinity;
      if (this.#running) return this.#wakeIn(SETTLE_MS);
      this.#running = this.#review()
        .catch((error: unknown) => this.parts.log.error(`Cannot enforce a profile: ${messageOf(error)}`))
        .finally(() => (this.#running = undefined));
    }, delayMs);
  }

  /** Makes at most one attempt, and looks again after it. */
  async #review(): Promise<void> {
    const device = this.#device;
    if (!device || device.health.unresponsive) return;
    for (const enforced of profilesFor(device, this.#profiles)) {
      const standing = this.#standings.get(enforced.name) ?? {
        trigger: this.#trigger,
        backoff: new Backoff(),
      };
      this.#standings.set(enforced.name, standing);
      const { steps } = planProfile(enforced.profile, device);
      const waitMs = standing.backoff.waitMs(performance.now());
      if (steps.length === 0) Object.assign(standing, { trigger: 'drift', lastOutcome: undefined });
      else if (waitMs > 0) this.#wakeIn(waitMs);
      else {
        await this.#attempt(device, enforced, steps, standing);
        return this.#wakeIn(0);
      }
    }
  }

  async #attempt(device: Device, enforced: Enforced, steps: Step[], standing: Standing): Promise<void> {
    const { name: profile, version } = enforced;
    const { key } = device;
    const commandId = (this.#commandId = randomUUID());
    const isStillWanted = (): boolean =>
      this.#profiles.includes(enforced) &&
      this.#device !== undefined &&
      equal(planProfile(enforced.profile, this.#device).steps, steps);
    const { outcome } = await this.parts.devices.carryOut({
      key,
      action: { type: 'apply', steps, dryRun: false },
      cause: { commandId, profile },
      objection: () => (isStillWanted() ? null : OUTDATED),
    });
    const held = this.#held.splice(0);
    if (equal(outcome, OUTDATED)) return;

    const { trigger, backoff, lastOutcome } = standing;
    const [error] = outcome.errors;
    backoff.record(!error ? 'applied' : held.length > 0 ? 'undone' : 'refused', performance.now());
    standing.lastOutcome = outcome;
    const subject = `profile ${profile} to ${deviceName(device)}`;
    if (!error && backoff.hasBegunToYield) {
      this.parts.log.warn(`Applying ${subject} less often: another program or the driver changes it back.`);
    }
    // A retry that ends the same way and changes nothing is no news.
    if (held.length === 0 && equal(outcome, lastOutcome)) return;
    this.parts.reporter.report({ type: 'enforcement', commandId, key, profile, version, trigger, outcome });
    for (const report of held) report();
    if (error) this.parts.log.warn(`Cannot apply ${subject}, and will try again: ${error.message}`);
    else this.parts.log.info(`Applied ${subject} (${trigger}).`);
  }
}
