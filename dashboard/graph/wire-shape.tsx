import type { ReactElement } from 'react';
import type { Point } from './layout.js';
import type { Wire } from './picture.js';
import { Badge, Shape } from './shape.js';

const CORNER = 7;
const BADGE_BEFORE_SINK = 28;

/** A little way from one point towards another. */
function step(from: Point, to: Point): string {
  const share = Math.min(0.5, CORNER / (Math.hypot(to.x - from.x, to.y - from.y) || 1));
  return `${from.x + (to.x - from.x) * share} ${from.y + (to.y - from.y) * share}`;
}

const rounded = (route: Point[]): string =>
  route
    .map((point, index) => {
      const [before, after] = [route[index - 1], route[index + 1]];
      const here = `${point.x} ${point.y}`;
      if (!before) return `M${here}`;
      return after ? `L${step(point, before)}Q${here} ${step(point, after)}` : `L${here}`;
    })
    .join('');

/** Disabled is dashed, enabled is solid, and immutable is a double line. */
export const Stroke = ({ state, path }: { state: Wire['state']; path: string }): ReactElement => (
  <>
    <path className="stroke" d={path} />
    {state === 'immutable' && <path className="core" d={path} />}
  </>
);

export function WireShape({ wire, route, lit }: { wire: Wire; route: Point[]; lit: boolean }): ReactElement {
  const { id, label, state, mark } = wire;
  const { x = 0, y = 0 } = route.at(-1) ?? {};
  const path = rounded(route);
  return (
    <Shape
      id={id}
      label={`Link ${label}, ${state}`}
      className={`wire ${state}${lit ? ' lit' : ''}`}
      mark={mark}
      tabStop={state !== 'disabled'}
    >
      <path className="reach" d={path} />
      <Stroke state={state} path={path} />
      {state !== 'disabled' && <path className="arrow" d={`M${x - 7} ${y}l-8-5v10z`} />}
      {mark && <Badge mark={mark} x={x - BADGE_BEFORE_SINK} y={y} />}
    </Shape>
  );
}
