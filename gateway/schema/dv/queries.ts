import { deviceOrder, sortedBy } from '../../fleet/directory.js';
import { matchesSignal } from '../../fleet/filters.js';
import type { DeviceView } from '../../fleet/views.js';
import { builder } from '../builder.js';
import { needs } from '../common/access.js';
import { countedConnection, fleetListArguments } from '../common/connections.js';
import { DeviceFilterInput, SignalFilterInput, toDeviceFilter } from '../devices/filters.js';
import type { PortPart } from '../graph/parts.js';
import { DvPortRef, portsOf } from './port.js';

const DvPortConnection = countedConnection('DvPort', DvPortRef);

const orderOf = ({ view, key }: PortPart): string => `${deviceOrder(view)}\0${key}`;

builder.queryField('dvPorts', (t) =>
  t.field({
    type: DvPortConnection,
    description: 'The digital video ports of the fleet, by host and device.',
    extensions: needs('VIEWER'),
    args: {
      filter: t.arg({ type: SignalFilterInput, description: 'With which signal.' }),
      device: t.arg({ type: DeviceFilterInput, description: 'On which devices.' }),
      ...fleetListArguments(t.arg),
    },
    resolve(_root, { filter, device, at, ...page }, { fleet }) {
      const of = (view: DeviceView): PortPart[] =>
        sortedBy(
          portsOf(view).filter(({ value }) => matchesSignal(filter ?? {}, value)),
          orderOf,
        );
      const devices = toDeviceFilter(device);
      // Asking the devices for such a port changes no answer, and lets the index by signal be used.
      devices.signal ??= filter;
      return fleet.parts({ of, orderOf }, devices, at ?? null, page);
    },
  }),
);
