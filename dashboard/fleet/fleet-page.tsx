import './fleet.css';
import type { ComponentType, ReactElement } from 'react';
import { useLive } from '../api/use-live.js';
import { FleetChoicesDocument } from '../generated/graphql.js';
import { href, useAddress } from '../shell/address.js';
import { type Choice, ChoiceFilter, TextFilter } from '../ui/filters.js';
import { plural } from '../ui/format.js';
import { Loaded, PageHead, Tabs } from '../ui/page.js';
import { Enrol } from './enrol.js';
import { useSelection } from './selection.js';

const VIEWS = { Overview: '/', Findings: '/findings', Hosts: '/hosts', Devices: '/devices' };

/** A label that differs on every host would fill the menu. The search finds the rest. */
const MOST_CHOICES = 100;

const choicesOf = (counts: { value: string }[]): Choice[] =>
  counts
    .slice(0, MOST_CHOICES)
    .map(({ value }): Choice => [value, value])
    .sort();

export function FleetPage({ view: View }: { view: ComponentType }): ReactElement {
  const { path } = useAddress();
  const { shared } = useSelection();
  const live = useLive(
    FleetChoicesDocument,
    {},
    { follow: { kinds: ['HOST_ADDED', 'HOST_CHANGED', 'HOST_RETIRED'] } },
  );
  const tabs = Object.entries(VIEWS).map(([label, to]) => ({
    label,
    href: href(to, shared),
    current: to === path,
  }));
  return (
    <Loaded live={live}>
      {({ totals }) =>
        totals.hosts === 0 ? (
          <>
            <PageHead title="No hosts yet" />
            <Enrol />
          </>
        ) : (
          <>
            <PageHead
              title="Fleet"
              actions={
                <a className="button" href={href('/enrol')}>
                  Add a host
                </a>
              }
            >
              <span className="muted">{plural(totals.hosts, 'host')}</span>
            </PageHead>
            <Tabs label="Fleet" tabs={tabs} />
            <search className="row filters">
              <TextFilter param="search" label="Search the fleet" />
              <ChoiceFilter param="label" label="Label" choices={choicesOf(totals.labels)} />
              <ChoiceFilter param="driver" label="Driver" choices={choicesOf(totals.drivers)} />
            </search>
            <View />
          </>
        )
      }
    </Loaded>
  );
}
