import { useWindowVirtualizer } from '@tanstack/react-virtual';
import { type ReactElement, type ReactNode, useState } from 'react';
import type { TypedDocumentNode } from 'urql';
import { useLive } from '../api/use-live.js';
import { plural } from '../ui/format.js';
import { Card, Empty, Loaded } from '../ui/page.js';
import { FLEET_FRESHNESS } from './selection.js';

/** Three of these are fetched: the one in which the screen starts, and one on each side. */
const BLOCK_ROWS = 60;

interface Slice {
  skip: number;
  first: number;
}

interface Props<Row, Variables> {
  noun: string;
  query: TypedDocumentNode<{ rows: { totalCount: number; nodes: Row[] } }, Variables>;
  variables: NoInfer<Omit<Variables, keyof Slice>>;
  columns: Record<string, (row: Row) => ReactNode>;
  filters: ReactNode;
}

/** A live table of any length. Only the rows near the screen are fetched and drawn. */
export function LongTable<Row, Variables extends Slice>(props: Props<Row, Variables>): ReactElement {
  const { noun, query, variables, columns, filters } = props;
  const [skip, setSkip] = useState(0);
  const [top, setTop] = useState(0);
  const live = useLive(query, { ...variables, skip, first: 3 * BLOCK_ROWS } as Variables, FLEET_FRESHNESS);
  const count = live.data?.rows.totalCount ?? 0;
  const virtualizer = useWindowVirtualizer({
    count,
    estimateSize: () => 37,
    overscan: 8,
    scrollMargin: top,
    onChange: ({ range }) =>
      setSkip(Math.max(0, Math.floor((range?.startIndex ?? 0) / BLOCK_ROWS) - 1) * BLOCK_ROWS),
  });

  const rowsOf = (nodes: Row[]): ReactNode =>
    virtualizer.getVirtualItems().map(({ index, start }) => {
      const row = nodes[index - (live.variables?.skip ?? 0)];
      return (
        <div
          key={index}
          role="row"
          aria-rowindex={index + 2}
          data-index={index}
          ref={virtualizer.measureElement}
          style={{ translate: `0 ${start - top}px` }}
        >
          {Object.entries(columns).map(([name, cell]) => (
            <div key={name} role="cell">
              {row && cell(row)}
            </div>
          ))}
        </div>
      );
    });

  return (
    <Card title={live.data ? plural(count, noun) : '…'} actions={filters}>
      <Loaded live={live}>
        {({ rows }) =>
          count === 0 ? (
            <Empty>No {noun} matches.</Empty>
          ) : (
            <div
              role="table"
              aria-label={`${noun}s`}
              aria-rowcount={count + 1}
              className={`long-table of-${noun}s`}
            >
              <div role="row" aria-rowindex={1}>
                {Object.keys(columns).map((name) => (
                  <div key={name} role="columnheader">
                    {name}
                  </div>
                ))}
              </div>
              <div
                role="rowgroup"
                ref={(body) => void (body && setTop(Math.round(body.getBoundingClientRect().top + scrollY)))}
                style={{ height: virtualizer.getTotalSize() }}
              >
                {rowsOf(rows.nodes)}
              </div>
            </div>
          )
        }
      </Loaded>
    </Card>
  );
}
