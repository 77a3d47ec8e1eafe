import type { ReactElement } from 'react';
import { Status } from '../ui/status.js';
import { DIFFERENCES } from './marks.js';
import { Badge } from './shape.js';
import { Stroke } from './wire-shape.js';

export const Legend = ({ comparing }: { comparing: boolean }): ReactElement => (
  <div className="row legend grow muted">
    {(['enabled', 'immutable', 'disabled'] as const).map((state) => (
      <span key={state}>
        <svg className={`wire ${state}`} width="24" height="16" aria-hidden>
          <Stroke state={state} path="M0 8h24" />
        </svg>
        {state}
      </span>
    ))}
    {comparing ? (
      Object.entries(DIFFERENCES).map(([name, mark]) => (
        <span key={name}>
          <svg width="16" height="16" aria-hidden>
            <Badge mark={mark} x={8} y={8} />
          </svg>
          {name}
        </span>
      ))
    ) : (
      <>
        <Status tone="bad">error</Status>
        <Status tone="warn">warning</Status>
      </>
    )}
  </div>
);
