import { equal } from '../../core/diff/equal.js';
import { driftFinding } from '../../core/profiles/drift.js';
import { planProfile } from '../../core/profiles/plan.js';
import type { Step } from '../../core/steps/step.js';
import { plural } from '../../core/text/shorten.js';
import { isUsable } from '../access/tokens.js';
import type { Gateways } from '../agents/gateways.js';
import type { DeviceView } from '../fleet/views.js';
import type { Draft } from '../log/draft.js';
import type { Services } from '../services.js';
import type { RolloutRecord, RolloutResult } from '../store/records.js';
import type { ActiveProfile } from './active.js';
import { stepsToApply } from './apply.js';

/** Selecting an input or loading an EDID reveals a signal, which may call for further steps. */
const MAX_ROUNDS = 3;

/** These say nothing against the profile, so they do not count towards stopping. */
const SKIPPING_CODES = ['HOST_OFFLINE', 'DEVICE_ABSENT', 'NOT_SELECTED', 'NOT_FOUND'];

/**
 * Works through rollouts a batch at a time, and stores the results of each. A batch that a crash cut short is
 * run again, which is harmless: only what is still needed gets planned.
 */
export class RolloutRunner {
  readonly #batches = new Map<string, Promise<void>>();

  constructor(
    private readonly services: Services,
    private readonly gateways: Gateways,
  ) {}

  startDueBatches(): void {
    for (const rollout of this.services.changeLog.state.rollouts.values()) {
      if (rollout.status !== 'RUNNING' || this.#batches.has(rollout.id) || !this.#isDue(rollout)) continue;
      const batch = this.#runBatch(rollout)
        .catch((error: Error) =>
          this.services.log.error(`A rollout's batch will be run again. ${error.message}`),
        )
        .finally(() => this.#batches.delete(rollout.id));
      this.#batches.set(rollout.id, batch);
    }
  }

  async idle(): Promise<void> {
    await Promise.all(this.#batches.values());
  }

  /** After a restart it waits until each host of the batch has dialled again, or counts as offline. */
  #isDue(rollout: RolloutRecord): boolean {
    const { devices, progress } = this.services.changeLog.state;
    if (!this.gateways.isDatabaseReachable) return false;
    if (rollout.results.length > 0 && Date.now() < rollout.updatedAt + rollout.pauseMs) return false;
    return nextDeviceIds(rollout).every((id) => {
      const gatewayId = progress.get(devices.get(id)?.hostId ?? '')?.gatewayId;
      return !gatewayId || this.gateways.isAlive(gatewayId);
    });
  }

  async #runBatch(rollout: RolloutRecord): Promise<void> {
    const { changeLog } = this.services;
    const active = changeLog.state.profiles.get(rollout.profileId) as ActiveProfile;
    const obstacle = this.#obstacleTo(rollout, active);
    const deviceIds = obstacle === null ? nextDeviceIds(rollout) : [];
    const results = await Promise.all(deviceIds.map((id) => this.#applyTo(id, rollout, active)));
    await changeLog.write((draft) => recordBatch(draft, rollout, results, obstacle));
  }

  #obstacleTo({ tokenId }: RolloutRecord, { name, source }: ActiveProfile): string | null {
    const { tokens, activeProfiles } = this.services.changeLog.state;
    const token = tokens.get(tokenId);
    if (!token || !isUsable(token, Date.now()))
      return 'The token that started it was revoked or has expired.';
    const isCurrent = activeProfiles.some((active) => active.name === name && active.source === source);
    return isCurrent ? null : 'Its profile was changed or deleted.';
  }

  async #applyTo(deviceId: string, rollout: RolloutRecord, active: ActiveProfile): Promise<RolloutResult> {
    const { changeLog, dispatcher } = this.services;
    const viewNow = (): DeviceView => changeLog.state.devices.get(deviceId) as DeviceView;
    let result: RolloutResult = { status: 'UNCHANGED' };
    let applied: Step[] | undefined;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const { steps, problems } = planProfile(active.profile, viewNow().device);
      const isOnline = changeLog.state.hosts.get(viewNow().hostId)?.state.online;
      if (steps.length + problems.length === 0 && isOnline && viewNow().present) return result;
      if (equal(steps, applied)) break;
      applied = steps;
      const { command } = await dispatcher.run({
        actor: rollout.createdBy,
        tokenId: rollout.tokenId,
        scope: rollout.scope,
        mutation: 'rolloutStep',
        input: { rollout: rollout.id, profile: active.name, version: active.version },
        deviceId,
        action: (view) => ({
          type: 'apply',
          steps: stepsToApply(changeLog.state, active, view),
          dryRun: false,
        }),
      });
      const [error] = command.outcome?.errors ?? [];
      if (error)
        return {
          status: SKIPPING_CODES.includes(error.code) ? 'SKIPPED' : 'FAILED',
          commandId: command.id,
          error,
        };
      result = { status: 'APPLIED', commandId: command.id };
    }
    const drift = driftFinding(active.profile, viewNow().device);
    return drift
      ? { ...result, status: 'FAILED', error: { code: 'NOT_IN_PLACE', message: drift.message } }
      : result;
  }
}

const nextDeviceIds = ({ deviceIds, results, batchSize }: RolloutRecord): string[] =>
  deviceIds.slice(results.length, results.length + batchSize);

function recordBatch(
  draft: Draft,
  before: RolloutRecord,
  batch: RolloutResult[],
  obstacle: string | null,
): void {
  const current = draft.rollouts.get(before.id);
  // Another gateway took itself for the leader, and was first.
  if (current?.results.length !== before.results.length) return;
  const results = [...current.results, ...batch];
  const failures = results.filter(({ status }) => status === 'FAILED').length;
  const tooMany = `${plural(failures, 'device')} failed, and at most ${current.maxFailures} may.`;
  const reason = obstacle ?? (failures > current.maxFailures ? tooMany : null);
  const status =
    reason !== null ? 'STOPPED' : results.length === current.deviceIds.length ? 'COMPLETED' : 'RUNNING';
  draft.rollouts.set({
    ...current,
    results,
    updatedAt: draft.now,
    ...(current.status === 'RUNNING' && { status, reason }),
  });
}
