import { type ReactElement, useMemo } from 'react';
import { useLive } from '../api/use-live.js';
import { DeviceAtDocument, DeviceDiffDocument } from '../generated/graphql.js';
import { GraphCard } from '../graph/graph-card.js';
import { Inspector } from '../graph/inspector.js';
import { plural } from '../ui/format.js';
import { Card, Empty, Loaded } from '../ui/page.js';
import { Callout } from '../ui/status.js';
import { type Moment, pointOf, pointText } from './moment.js';

const Unknown = ({ when }: { when: string }): ReactElement => (
  <Callout tone="info">The history does not know this device at {when}.</Callout>
);

export function GraphAt({ id, at }: { id: string; at: Moment }): ReactElement {
  const live = useLive(DeviceAtDocument, pointOf(id, at), at ? {} : { follow: { deviceId: id } });
  // Titles name what was answered, which may lag behind what is asked.
  const when = pointText(live.variables);
  return (
    <Loaded live={live}>
      {({ device }) =>
        device ? (
          <>
            {at && !device.present && (
              <Callout tone="warn">It was unplugged then, and is shown as last seen.</Callout>
            )}
            <GraphCard title={when === 'now' ? 'As it is now' : `As it was at ${when}`} graph={device} />
            <Inspector graph={device} />
          </>
        ) : (
          <Unknown when={when} />
        )
      }
    </Loaded>
  );
}

export function GraphBetween({ id, from, at }: { id: string; from: Moment; at: Moment }): ReactElement {
  const live = useLive(
    DeviceDiffDocument,
    { from: pointOf(id, from), to: pointOf(id, at) },
    at ? {} : { follow: { deviceId: id } },
  );
  const diff = live.data?.diff;
  const [start, end] = [pointText(live.variables?.from), pointText(live.variables?.to)];
  const comparison = useMemo(() => diff?.from && { from: diff.from, differences: diff.differences }, [diff]);
  return (
    <Loaded live={live}>
      {() =>
        comparison && diff?.to ? (
          <>
            <GraphCard title={`From ${start} to ${end}`} graph={diff.to} comparison={comparison} />
            <Card title={plural(diff.differences.length, 'difference')}>
              {diff.differences.length === 0 && <Empty>The device was the same at both times.</Empty>}
              <ul className="lines">
                {diff.differences.map(({ summary }, index) => (
                  <li key={index}>{summary}</li>
                ))}
              </ul>
            </Card>
          </>
        ) : (
          <Unknown when={comparison ? end : start} />
        )
      }
    </Loaded>
  );
}
