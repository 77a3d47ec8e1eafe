import { hasLabels } from '../../core/model/host.js';
import { maySeeRollout } from './rollouts.js';
import type { Context } from '../api/context.js';
import type { RolloutRecord } from '../store/records.js';
import { type ActiveProfile, reachesHost } from './active.js';

type Reader = Pick<Context, 'viewer' | 'fleet' | 'services'>;

/** A limited token sees the profiles within its limits, and those that reach one of its hosts. */
const maySee = ({ viewer, fleet }: Reader, version: ActiveProfile): boolean =>
  hasLabels(version.scope, viewer.labels) ||
  fleet.scene.some(({ host }) => reachesHost(version, host.state.labels));

export const visibleProfiles = (reader: Reader): ActiveProfile[] =>
  reader.services.changeLog.state.activeProfiles.filter((active) => maySee(reader, active));

/** Newest first. Those of a deleted profile too. */
export const visibleVersions = (reader: Reader, name: string): ActiveProfile[] =>
  [...reader.services.changeLog.state.profiles.values()]
    .filter((record): record is ActiveProfile => record.name === name && record.profile !== null)
    .filter((version) => maySee(reader, version))
    .sort((a, b) => b.version - a.version);

export function visibleProfile(reader: Reader, name: string): ActiveProfile | undefined {
  const active = reader.services.changeLog.state.activeProfiles.find((candidate) => candidate.name === name);
  return active && maySee(reader, active) ? active : undefined;
}

/** Newest first. */
export const visibleRollouts = ({ viewer, services }: Reader): RolloutRecord[] =>
  [...services.changeLog.state.rollouts.values()]
    .filter((rollout) => maySeeRollout(viewer, rollout))
    .sort((a, b) => b.createdAt - a.createdAt);
