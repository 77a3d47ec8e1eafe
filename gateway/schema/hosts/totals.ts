import { groupBy } from '../../../core/collections/group-by.js';
import type { Finding } from '../../../core/findings/finding.js';
import type { DvPort } from '../../../core/model/dv.js';
import { findingsOfView, hostPartOf, matchesDevice, matchesHost } from '../../fleet/filters.js';
import type { DeviceView, HostView } from '../../fleet/views.js';
import { builder } from '../builder.js';
import { needs } from '../common/access.js';
import { labelList } from '../common/labels.js';
import { DeviceFilterInput, toDeviceFilter } from '../devices/filters.js';
import { SignalStatusEnum } from '../dv/enums.js';
import { SeverityEnum } from '../findings/finding.js';

/** What counting one host and its devices draws on the request's budget. */
const COST_OF_HOST = 10;

interface Selected {
  hosts: HostView[];
  devices: DeviceView[];
}

/** `sample` is one of the things counted. */
interface Tally<Item> {
  sample: Item;
  count: number;
}

/** The commonest first. */
const tally = <Item>(items: Item[], keyOf: (item: Item) => string): Tally<Item>[] =>
  [...groupBy(items, keyOf)]
    .sort(([aKey, a], [bKey, b]) => b.length - a.length || (aKey < bKey ? -1 : 1))
    .map(([, group]) => ({ sample: group[0] as Item, count: group.length }));

const tallyTexts = (texts: (string | null)[]): Tally<string>[] =>
  tally(
    texts.filter((text) => text !== null),
    String,
  );

const ValueCountRef = builder.objectRef<Tally<string>>('ValueCount').implement({
  description: 'How often a value occurs.',
  extensions: needs('VIEWER'),
  fields: (t) => ({
    value: t.exposeString('sample', { description: 'The value.' }),
    count: t.exposeInt('count', { description: 'How many have it.' }),
  }),
});

const SignalCountRef = builder.objectRef<Tally<DvPort>>('SignalCount').implement({
  description: 'How many ports have one status.',
  extensions: needs('VIEWER'),
  fields: (t) => ({
    status: t.field({
      type: SignalStatusEnum,
      description: 'The status.',
      resolve: ({ sample }) => sample.signal.status,
    }),
    count: t.exposeInt('count', { description: 'How many have it.' }),
  }),
});

const FindingCountRef = builder.objectRef<Tally<Finding>>('FindingCount').implement({
  description: 'How many findings have one code and severity.',
  extensions: needs('VIEWER'),
  fields: (t) => ({
    code: t.string({ description: 'The code.', resolve: ({ sample }) => sample.code }),
    severity: t.field({
      type: SeverityEnum,
      description: 'The severity.',
      resolve: ({ sample }) => sample.severity,
    }),
    count: t.exposeInt('count', { description: 'How many have both.' }),
  }),
});

const TotalsRef = builder.objectRef<Selected>('Totals').implement({
  description: 'Counts over the fleet. Lists put the commonest first, and leave out what does not occur.',
  extensions: needs('VIEWER'),
  fields: (t) => ({
    hosts: t.int({ description: 'Hosts that are not retired.', resolve: ({ hosts }) => hosts.length }),
    hostsOnline: t.int({
      description: 'Those whose agent is connected.',
      resolve: ({ hosts }) => hosts.filter(({ state }) => state.online).length,
    }),
    hostsOffline: t.int({
      description: 'Those whose agent is away. Imported hosts have none.',
      resolve: ({ hosts }) =>
        hosts.filter(({ state }) => !state.online && state.origin !== 'IMPORTED').length,
    }),
    devices: t.int({ description: 'Devices.', resolve: ({ devices }) => devices.length }),
    signals: t.field({
      type: [SignalCountRef],
      description: 'Ports by status.',
      resolve: ({ devices }) =>
        tally(
          devices.flatMap(({ device }) => Object.values(device.ports)),
          ({ signal }) => signal.status,
        ),
    }),
    findings: t.field({
      type: [FindingCountRef],
      description: 'Findings by code and severity.',
      resolve: ({ devices }) =>
        tally(devices.flatMap(findingsOfView), ({ code, severity }) => `${severity} ${code}`),
    }),
    drivers: t.field({
      type: [ValueCountRef],
      description: 'Devices by driver.',
      resolve: ({ devices }) => tallyTexts(devices.map(({ device }) => device.info.driver)),
    }),
    models: t.field({
      type: [ValueCountRef],
      description: 'Devices by model.',
      resolve: ({ devices }) => tallyTexts(devices.map(({ device }) => device.info.model)),
    }),
    labels: t.field({
      type: [ValueCountRef],
      description: 'Hosts by label, as `name=value`.',
      resolve: ({ hosts }) =>
        tallyTexts(
          hosts.flatMap(({ state }) => labelList(state.labels).map(({ name, value }) => `${name}=${value}`)),
        ),
    }),
  }),
});

builder.queryField('totals', (t) =>
  t.field({
    type: TotalsRef,
    description: 'Counts over the live fleet.',
    extensions: needs('VIEWER'),
    args: {
      filter: t.arg({
        type: DeviceFilterInput,
        description: 'Which devices. Only what it says of their hosts narrows the hosts.',
      }),
    },
    resolve(_root, args, { fleet, budget }) {
      const filter = toDeviceFilter(args.filter);
      const hostFilter = { ...hostPartOf(filter), retired: false };
      const entries = fleet.scene.filter(({ host }) => matchesHost(hostFilter, host));
      budget.left -= entries.length * COST_OF_HOST;
      return {
        hosts: entries.map(({ host }) => host),
        devices: entries.flatMap(({ host, devices }) =>
          devices.filter((view) => matchesDevice(filter, view, host)),
        ),
      };
    },
  }),
);
