import { ApiError } from '../../errors.js';
import type { Moment } from '../../fleet/views.js';
import { builder } from '../builder.js';
import { needs } from '../common/access.js';
import { atArgument, countedConnection, fleetListArguments } from '../common/connections.js';
import { idOrKey } from '../common/ids.js';
import { DeviceRef } from './device.js';
import { DeviceFilterInput, toDeviceFilter } from './filters.js';

const DeviceConnection = countedConnection('Device', DeviceRef);

export interface DevicePoint {
  id: string;
  at?: number | null;
  revision?: number | null;
}

/** `at` or `revision` wins over the moment in the id of a past device. */
export function locate({ id, at, revision }: DevicePoint): { owner: string; moment: Moment } {
  if (at != null && revision != null) throw new ApiError('BAD_INPUT', 'Give `at` or `revision`, not both.');
  const { owner, moment } = idOrKey('Device', id);
  if (at != null) return { owner, moment: { at } };
  return { owner, moment: revision == null ? moment : { revision } };
}

builder.queryFields((t) => ({
  devices: t.field({
    type: DeviceConnection,
    description:
      'The devices of the fleet, by host name and driver. Without a filter, those that are present.',
    extensions: needs('VIEWER'),
    args: {
      filter: t.arg({ type: DeviceFilterInput, description: 'Which devices.' }),
      ...fleetListArguments(t.arg),
    },
    resolve: (_root, { filter, at, ...page }, { fleet }) =>
      fleet.devices(toDeviceFilter(filter), at ?? null, page),
  }),
  device: t.field({
    type: DeviceRef,
    nullable: true,
    description: 'One device, present or not. Null if it is unknown, or was not known yet.',
    extensions: needs('VIEWER'),
    args: {
      id: t.arg.id({ required: true, description: 'Its `id` or `key`.' }),
      at: atArgument(t.arg),
      revision: t.arg.int({ description: 'Read it as it was at this revision, in place of `at`.' }),
    },
    resolve(_root, point, { fleet }) {
      const { owner, moment } = locate(point);
      return fleet.device(owner, moment);
    },
  }),
}));
