import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { hasLabels } from '../../core/model/host.js';
import type { Viewer } from '../access/viewer.js';
import { checkInput } from '../commands/check-input.js';
import type { Transaction } from '../commands/desk.js';
import { Refusal } from '../errors.js';
import { type DeviceFilter, hostPartOf, matchesDevice, matchesHost } from '../fleet/filters.js';
import type { ChangeLog } from '../log/change-log.js';
import type { RolloutRecord } from '../store/records.js';
import { type ActiveProfile, reachesDevice } from './active.js';

export interface RolloutRequest {
  filter: DeviceFilter;
  batchSize: number;
  maxFailures: number;
  pauseSeconds: number;
}

export const maySeeRollout = (viewer: Viewer, { scope }: RolloutRecord): boolean =>
  hasLabels(scope, viewer.labels);

/** The devices are fixed here, so that one that joins later is not changed unannounced. */
export function startRollout(
  { draft, viewer }: Transaction,
  active: ActiveProfile,
  request: RolloutRequest,
): RolloutRecord {
  const isRival = ({ status, profileId }: RolloutRecord): boolean =>
    status === 'RUNNING' && draft.profiles.get(profileId)?.name === active.name;
  if (draft.rollouts.values().some(isRival)) {
    throw new Refusal(
      'ROLLOUT_RUNNING',
      `A rollout of "${active.name}" is running. Wait for it, or cancel it.`,
    );
  }
  const filter = { ...request.filter, present: true };
  const deviceIds = draft.base.directory.scene
    .filter(({ host }) => host.state.origin !== 'IMPORTED' && hasLabels(host.state.labels, viewer.labels))
    .filter(({ host }) => matchesHost(hostPartOf(filter), host))
    .flatMap(({ host, devices }) =>
      devices.filter(
        (view) => matchesDevice(filter, view, host) && reachesDevice(active, host.state.labels, view.device),
      ),
    )
    .map(({ id }) => id);
  if (deviceIds.length === 0)
    throw new Refusal('NOT_SELECTED', `The profile "${active.name}" selects no device here.`);
  const rollout: RolloutRecord = {
    id: randomBytes(8).toString('hex'),
    profileId: active.id,
    status: 'RUNNING',
    reason: null,
    batchSize: checkInput('batchSize', z.int().min(1).max(1000), request.batchSize),
    maxFailures: checkInput('maxFailures', z.int().min(0), request.maxFailures),
    pauseMs: 1000 * checkInput('pauseSeconds', z.number().min(0).max(86_400), request.pauseSeconds),
    tokenId: viewer.id,
    createdBy: viewer.name,
    scope: viewer.labels,
    createdAt: draft.now,
    updatedAt: draft.now,
    deviceIds,
    results: [],
  };
  draft.rollouts.set(rollout);
  return rollout;
}

/** The batch that is under way finishes, and its results are still recorded. */
export function cancelRollout({ draft, viewer }: Transaction, id: string): RolloutRecord {
  const rollout = draft.rollouts.get(id);
  if (!rollout || !maySeeRollout(viewer, rollout)) throw new Refusal('NOT_FOUND', 'No rollout has this id.');
  if (rollout.status !== 'RUNNING') return rollout;
  const cancelled = {
    ...rollout,
    status: 'CANCELLED',
    reason: `${viewer.name} cancelled it.`,
    updatedAt: draft.now,
  } as const;
  draft.rollouts.set(cancelled);
  return cancelled;
}

/** Gives the rollout at once, and again whenever it has changed, until it has ended. A slow reader skips states. */
export function followRollout(changeLog: ChangeLog, id: string): AsyncIterableIterator<RolloutRecord> {
  let last: RolloutRecord | undefined;
  let ended = false;
  let wake = (): void => undefined;
  const progress: AsyncIterableIterator<RolloutRecord> = {
    [Symbol.asyncIterator]: () => progress,
    async next() {
      while (!ended && changeLog.state.rollouts.get(id) === last) {
        await new Promise<void>((resolve) => changeLog.once('advanced', (wake = () => resolve())));
      }
      last = ended ? undefined : changeLog.state.rollouts.get(id);
      ended = last?.status !== 'RUNNING';
      return last ? { done: false, value: last } : { done: true, value: undefined };
    },
    return() {
      ended = true;
      changeLog.off('advanced', wake);
      wake();
      return Promise.resolve({ done: true, value: undefined });
    },
  };
  return progress;
}
