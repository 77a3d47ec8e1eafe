import type { ReactElement } from 'react';
import { useLive } from '../api/use-live.js';
import { type ChangeFilter, ChangesDocument } from '../generated/graphql.js';
import { Card, Empty, Loaded } from '../ui/page.js';
import { ChangeLine } from './change-line.js';

export function RecentChanges({ filter, all }: { filter: ChangeFilter; all: string }): ReactElement {
  const live = useLive(ChangesDocument, { filter, last: 8 }, { follow: filter });
  return (
    <Card title="Recent changes" actions={<a href={all}>History</a>}>
      <Loaded live={live}>
        {({ changes }) => (
          <>
            {changes.nodes.length === 0 && <Empty>Nothing has changed.</Empty>}
            <ol className="timeline">
              {changes.nodes.toReversed().map((change) => (
                <ChangeLine key={change.cursor} change={change} />
              ))}
            </ol>
          </>
        )}
      </Loaded>
    </Card>
  );
}
