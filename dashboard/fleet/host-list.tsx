import type { ReactElement } from 'react';
import { type HostFilter, HostRowsDocument } from '../generated/graphql.js';
import { useAddress } from '../shell/address.js';
import { ChoiceFilter } from '../ui/filters.js';
import { plural, words } from '../ui/format.js';
import { HostLink, Labels } from '../ui/names.js';
import { HostStatus } from '../ui/status.js';
import { Condition } from './condition.js';
import { LongTable } from './long-table.js';
import { OFFLINE, useSelection } from './selection.js';

const STATES: Record<string, HostFilter> = {
  offline: OFFLINE,
  online: { online: true },
  imported: { origin: 'IMPORTED' },
  simulated: { origin: 'SIMULATED' },
  retired: { retired: true },
};

export function HostList(): ReactElement {
  const { state = '' } = useAddress().params;
  return (
    <LongTable
      noun="host"
      query={HostRowsDocument}
      variables={{ filter: { ...useSelection().hosts, ...STATES[state] } }}
      filters={
        <ChoiceFilter
          param="state"
          label="State"
          choices={Object.keys(STATES).map((name) => [name, words(name)])}
        />
      }
      columns={{
        Host: (host) => <HostLink host={host} />,
        State: (host) => <HostStatus online={host.online} origin={host.origin} retired={host.retired} />,
        Findings: ({ devices }) => <Condition findings={devices.flatMap(({ findings }) => findings)} />,
        Devices: ({ devices }) => plural(devices.length, 'device'),
        Labels: ({ labels }) => <Labels labels={labels} />,
        Kernel: ({ kernel }) => <span className="muted">{kernel}</span>,
      }}
    />
  );
}
