import type { ReactElement } from 'react';
import { useLive } from '../api/use-live.js';
import { Writable } from '../api/viewer.js';
import { type ChangeLineFragment, ChangesDocument } from '../generated/graphql.js';
import { useAddress } from '../shell/address.js';
import { Card, Empty, Loaded } from '../ui/page.js';
import { ChangeLine } from './change-line.js';
import { KindFilter, useKinds } from './kinds.js';
import { Pager } from '../ui/pager.js';
import { GraphAt, GraphBetween } from './past-graph.js';
import { TimeAxis } from './time-axis.js';

function PickableChange({ change }: { change: ChangeLineFragment }): ReactElement {
  const { params, hrefWith } = useAddress();
  const moment = String(change.revision ?? change.observedAt);
  const comparedFrom = params.from === moment;
  return (
    <ChangeLine change={change} current={comparedFrom || params.at === moment}>
      <span className="grow muted">{change.revision != null && `rev. ${change.revision}`}</span>
      <a href={hrefWith({ from: comparedFrom ? null : moment })}>
        {comparedFrom ? 'Stop comparing' : 'Compare from'}
      </a>
      <a href={hrefWith({ at: moment })}>Show</a>
    </ChangeLine>
  );
}

export function DeviceHistory({ id }: { id: string }): ReactElement {
  const { from, at, before } = useAddress().params;
  const filter = { deviceId: id, kinds: useKinds() };
  const live = useLive(ChangesDocument, { filter, last: 100, before }, before ? {} : { follow: filter });
  return (
    <Loaded live={live}>
      {({ changes }) => (
        <div className="split wide past">
          <div className="stack">
            <TimeAxis changes={changes.nodes} />
            <Writable value={false}>
              {from ? <GraphBetween id={id} from={from} at={at} /> : <GraphAt id={id} at={at} />}
            </Writable>
          </div>
          <Card title="Timeline" actions={<KindFilter />}>
            {changes.nodes.length === 0 && <Empty>No change matches.</Empty>}
            <ol className="timeline">
              {changes.nodes.toReversed().map((change) => (
                <PickableChange key={change.cursor} change={change} />
              ))}
            </ol>
            <Pager param="before" page={changes.pageInfo} />
          </Card>
        </div>
      )}
    </Loaded>
  );
}
