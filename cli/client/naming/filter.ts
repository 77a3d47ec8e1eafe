import type { Api } from '../api/api.js';
import type { DeviceFilter } from '../generated/graphql.js';
import { type LabelFlag, labelList } from '../options.js';
import { findDevice } from './devices.js';
import { findHost } from './hosts.js';

export type FilterFlags = LabelFlag & { host?: string; driver?: string; device?: string };

export const deviceFilter = async (
  api: Api,
  { host, device, label, driver }: FilterFlags,
): Promise<DeviceFilter> => ({
  id: device === undefined ? device : (await findDevice(api, device)).key,
  hostId: host === undefined ? host : (await findHost(api, host)).key,
  labels: labelList(label),
  driver,
});
