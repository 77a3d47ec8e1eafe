import './graph.css';
import { type ReactElement, useMemo } from 'react';
import type { GraphFragment } from '../generated/graphql.js';
import { useAddress } from '../shell/address.js';
import { plural } from '../ui/format.js';
import { Card, Empty } from '../ui/page.js';
import { BoxShape } from './box-shape.js';
import { type Layout, type Point, useLayout } from './layout.js';
import { Legend } from './legend.js';
import { type Comparison, differenceMarks, findingMarks, withRemoved } from './marks.js';
import { type Picture, pictureOf, type Wire, withoutDisabled } from './picture.js';
import { Viewport } from './viewport.js';
import { WireShape } from './wire-shape.js';

/** A graph with more disabled links than this opens without them. */
const MOST_DISABLED_SHOWN = 24;
const ORIGIN = { x: 0, y: 0 };

/** The selection, or else a mark, or else a link in use. */
function interestIn({ boxes, wires }: Picture, { places, routes }: Layout, selected?: string): Point {
  const parts = [
    ...wires.map((wire) => ({ ...wire, at: routes.get(wire.id)?.at(-1) })),
    ...boxes.flatMap((box) =>
      [box, ...box.ports].map((part) => ({ ...part, state: undefined, at: places.get(box.id) })),
    ),
  ];
  const part =
    parts.find(({ id }) => id === selected) ??
    parts.find(({ mark }) => mark) ??
    parts.find(({ state }) => state !== 'disabled');
  return part?.at ?? ORIGIN;
}

function Drawing({
  picture,
  layout,
  selected = '',
}: {
  picture: Picture;
  layout: Layout;
  selected?: string;
}): ReactElement {
  const isLit = ({ parts }: Wire): boolean => parts.includes(selected);
  // Links share trunks, so those that matter are drawn last.
  const rank = (wire: Wire): number => (wire.mark ? 3 : wire.state !== 'disabled' ? 2 : isLit(wire) ? 1 : 0);
  return (
    <>
      {picture.wires
        .toSorted((a, b) => rank(a) - rank(b))
        .map((wire) => (
          <WireShape key={wire.id} wire={wire} route={layout.routes.get(wire.id) ?? []} lit={isLit(wire)} />
        ))}
      {picture.boxes.map((box) => (
        <BoxShape key={box.id} box={box} place={layout.places.get(box.id) ?? ORIGIN} />
      ))}
    </>
  );
}

interface Props {
  title: string;
  graph: GraphFragment;
  /** Marks what differs from this, in place of the findings. */
  comparison?: Comparison;
}

export function GraphCard({ title, graph, comparison }: Props): ReactElement {
  const { params, replace } = useAddress();
  const whole = useMemo(
    () =>
      comparison
        ? pictureOf(withRemoved(graph, comparison.from), differenceMarks(graph, comparison))
        : pictureOf(graph, findingMarks(graph)),
    [graph, comparison],
  );
  const disabled = whole.wires.filter(({ state }) => state === 'disabled').length;
  const showsAll = params.links ? params.links === 'all' : disabled <= MOST_DISABLED_SHOWN;
  const picture = useMemo(
    () => (showsAll ? whole : withoutDisabled(whole, params.part, params.open)),
    [whole, showsAll, params.part, params.open],
  );
  const { arranged, pending, failure } = useLayout(picture);
  const hiddenBoxes = whole.boxes.length - picture.boxes.length;

  const canOpen =
    !showsAll &&
    whole.wires.some(
      ({ id, state, parts }) =>
        state === 'disabled' && id !== params.part && parts.includes(params.part ?? ''),
    );
  const isOpen = params.open === params.part;

  const toggle = disabled > 0 && (
    <>
      {canOpen && (
        <button className="small" onClick={() => replace({ open: isOpen ? null : params.part })}>
          {isOpen ? 'Hide' : 'Show'} its disabled links
        </button>
      )}
      <label className="check">
        <input
          type="checkbox"
          checked={showsAll}
          onChange={() => replace({ links: showsAll ? 'enabled' : 'all', open: null })}
        />
        Show {plural(disabled, 'disabled link')}
        {hiddenBoxes > 0 && ` and ${plural(hiddenBoxes, 'idle entity', 'idle entities')}`}
      </label>
    </>
  );

  if (whole.boxes.length === 0)
    return (
      <Card title={title}>
        <Empty>This device has no media graph.</Empty>
      </Card>
    );
  return (
    <Card title={title} actions={toggle}>
      <div className="graph" aria-busy={pending}>
        {arranged && !failure ? (
          <Viewport
            key={arranged.picture.boxes.length}
            content={arranged.layout}
            interest={interestIn(arranged.picture, arranged.layout, params.part)}
          >
            <Drawing {...arranged} selected={params.part} />
          </Viewport>
        ) : (
          <div className="viewport">
            <Empty>{failure ? `The graph could not be laid out. ${failure}` : 'Laying out the graph…'}</Empty>
          </div>
        )}
      </div>
      <div className="card-foot">
        <Legend comparing={!!comparison} />
      </div>
    </Card>
  );
}
