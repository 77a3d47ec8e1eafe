import type { Finding } from '../../core/findings/finding.js';
import type { Device } from '../../core/model/device.js';
import { driftFinding } from '../../core/profiles/drift.js';
import { selectsDevice } from '../../core/profiles/select.js';
import type { Draft } from '../log/draft.js';
import { reachesHost } from './active.js';

/** One finding for each profile that selects the device and is not in place on it. */
export function driftOf(draft: Draft, hostId: string, device: Device): Finding[] {
  const labels = draft.hosts.get(hostId)?.state.labels ?? {};
  return draft.activeProfiles
    .filter((active) => reachesHost(active, labels) && selectsDevice(active.profile, device))
    .flatMap(({ profile }) => driftFinding(profile, device) ?? []);
}
