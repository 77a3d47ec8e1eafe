import type { DeviceInfo } from '../../core/model/device.js';
import type { FleetReader } from '../fleet/reader.js';
import type { DeviceView } from '../fleet/views.js';
import type { ChangeRecord } from '../store/records.js';
import { isSameRevision } from './feed.js';

/** What one report did to one graph. */
export interface TopologyChange {
  cursor: number;
  deviceId: string;
  previousVersion: string | null;
  topologyVersion: string | null;
  changes: ChangeRecord[];
}

/** One object for all subscribers, so that they can share its execution. */
const described = new WeakMap<ChangeRecord, TopologyChange>();

export function byRevision(changes: readonly ChangeRecord[]): ChangeRecord[][] {
  const groups: ChangeRecord[][] = [];
  for (const change of changes) {
    const group = groups.at(-1);
    if (group && isSameRevision(group[0], change)) group.push(change);
    else groups.push([change]);
  }
  return groups;
}

const versionIn = (info: unknown): string | null => (info as DeviceInfo | undefined)?.topologyVersion ?? null;

async function versionsAround(
  changes: ChangeRecord[],
  live: DeviceView,
  fleet: FleetReader,
): Promise<(string | null)[]> {
  for (const { kind, before, after } of changes) {
    if (kind === 'DEVICE_ADDED' || kind === 'DEVICE_REMOVED') return [versionIn(before), versionIn(after)];
    if (kind === 'TOPOLOGY_VERSION_CHANGED') return [before, after] as (string | null)[];
  }
  const view = await fleet.device(live.id, { revision: changes[0]?.revision ?? live.revision });
  const version = versionIn(view?.device.info);
  return [version, version];
}

/** `changes` are those of one revision of `live`. */
export async function describeTopologyChange(
  changes: ChangeRecord[],
  live: DeviceView,
  fleet: FleetReader,
): Promise<TopologyChange> {
  const [first, last] = [changes[0], changes.at(-1)] as [ChangeRecord, ChangeRecord];
  const [previousVersion = null, topologyVersion = null] = await versionsAround(changes, live, fleet);
  const event = described.get(first) ?? {
    cursor: last.cursor,
    deviceId: live.id,
    previousVersion,
    topologyVersion,
    changes,
  };
  described.set(first, event);
  return event;
}
