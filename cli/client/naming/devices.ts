import { posix } from 'node:path';
import type { Api } from '../api/api.js';
import { allPages } from '../api/pages.js';
import {
  type DeviceFilter,
  type DeviceNameFragment,
  type NamedDeviceFragment,
  NamedDevicesDocument,
} from '../generated/graphql.js';
import { bestMatches, choose, type Kind, withCandidates } from './choose.js';
import { findHost, hostNamed } from './hosts.js';

export const nodeNames = (path: string | null | undefined): string[] =>
  path ? [posix.basename(path), path, path.slice(1)] : [];

const pathsOf = ({ mediaPath, interfaces }: DeviceNameFragment): string[] =>
  [mediaPath, ...interfaces.map(({ path }) => path)].filter((path) => path != null);

/** "cam-7/media0": what tables print, and commands take. */
export function deviceHandle(device: DeviceNameFragment): string {
  const paths = pathsOf(device);
  const path = device.mediaPath ?? paths.find((node) => node.includes('video')) ?? paths[0];
  return `${device.host.name}/${path === undefined ? device.key : posix.basename(path)}`;
}

const DEVICE: Kind<NamedDeviceFragment> = {
  noun: 'device',
  names: (device) => [
    ...[device.name, device.driver, device.busInfo, device.serial, device.key],
    ...pathsOf(device).flatMap(nodeNames),
    ...device.entities.map(({ name }) => name),
  ],
  row: (device) => [
    deviceHandle(device),
    device.name,
    device.busInfo,
    device.key,
    device.present ? '' : 'absent',
  ],
};

const DEVICE_OR_HOST: typeof DEVICE = {
  ...DEVICE,
  names: (device) => [...DEVICE.names(device), device.host.name],
};

/** Node numbers are used again, so a device that is gone counts only if no present one fits. */
function preferPresent(
  kind: typeof DEVICE,
  devices: NamedDeviceFragment[],
  wanted: string,
): NamedDeviceFragment {
  const matches = bestMatches(kind, devices, wanted);
  const present = matches.filter((device) => device.present);
  return choose(kind, present.length > 0 ? present : devices, wanted);
}

/** Reads HOST/DEVICE, or either half alone. */
export async function findDevice(api: Api, text: string): Promise<NamedDeviceFragment> {
  const list = (filter: DeviceFilter): Promise<NamedDeviceFragment[]> =>
    allPages(
      async (page) =>
        (await api.query(NamedDevicesDocument, { ...page, filter: { ...filter, present: null } })).devices,
    );

  const wholeHost = await hostNamed(api, text);
  if (wholeHost) {
    const devices = await list({ hostId: wholeHost.key });
    const present = devices.filter((device) => device.present);
    const [only, rival] = present.length > 0 ? present : devices;
    if (only && !rival) return only;
    throw only
      ? withCandidates(`${text} has more than one device:`, DEVICE, devices)
      : new Error(`${text} has no devices.`);
  }
  const [, hostName, rest = ''] = /^([^/]+)\/(.*)$/s.exec(text) ?? [];
  if (hostName !== undefined) {
    const host = await findHost(api, hostName);
    return preferPresent(DEVICE, await list({ hostId: host.key }), rest);
  }
  // The whole fleet is read only for the start of a key, or for near names.
  for (const filter of [{ id: text }, { search: text }]) {
    const found = await list(filter);
    if (bestMatches(DEVICE_OR_HOST, found, text).length > 0)
      return preferPresent(DEVICE_OR_HOST, found, text);
  }
  return preferPresent(DEVICE_OR_HOST, await list({}), text);
}
