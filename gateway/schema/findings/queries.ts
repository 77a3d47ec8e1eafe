import { deviceOrder, sortedBy } from '../../fleet/directory.js';
import { matchesFinding } from '../../fleet/filters.js';
import type { DeviceView } from '../../fleet/views.js';
import { builder } from '../builder.js';
import { needs } from '../common/access.js';
import { countedConnection, fleetListArguments } from '../common/connections.js';
import { DeviceFilterInput, FindingFilterInput, toDeviceFilter } from '../devices/filters.js';
import type { FindingPart } from '../graph/parts.js';
import { FindingRef } from './finding.js';
import { findingParts } from './parts.js';

const FindingConnection = countedConnection('Finding', FindingRef);

const orderOf = ({ view, key }: FindingPart): string => `${deviceOrder(view)}\0${key}`;

builder.queryField('findings', (t) =>
  t.field({
    type: FindingConnection,
    description: 'What is wrong anywhere in the fleet, by host and device.',
    extensions: needs('VIEWER'),
    args: {
      filter: t.arg({ type: FindingFilterInput, description: 'Which findings.' }),
      device: t.arg({ type: DeviceFilterInput, description: 'On which devices.' }),
      ...fleetListArguments(t.arg),
    },
    resolve(_root, { filter, device, at, ...page }, { fleet }) {
      const of = (view: DeviceView): FindingPart[] =>
        sortedBy(
          findingParts(view).filter(({ value }) => matchesFinding(filter ?? {}, value)),
          orderOf,
        );
      return fleet.parts({ of, orderOf }, toDeviceFilter(device), at ?? null, page);
    },
  }),
);
