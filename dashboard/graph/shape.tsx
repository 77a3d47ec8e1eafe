import './shapes.css';
import type { ReactElement, ReactNode } from 'react';
import { useAddress } from '../shell/address.js';
import { ToneIcon } from '../ui/status.js';
import type { Point } from './layout.js';
import type { Mark } from './marks.js';

interface Props {
  id: string;
  label: string;
  className: string;
  mark?: Mark;
  /** Hundreds of stops would trap a keyboard. The rest are listed with their entity. */
  tabStop: boolean;
  children: ReactNode;
}

/** A part of the drawing that can be selected, and that says why it is marked. */
export function Shape({ id, label, className, mark, tabStop, children }: Props): ReactElement {
  const { params, replace } = useAddress();
  const selected = params.part === id;
  const toggle = (): void => replace({ part: selected ? null : id });
  return (
    <g
      role="button"
      aria-pressed={selected}
      tabIndex={tabStop || mark ? 0 : -1}
      className={mark ? `${className} marked ${mark.tone}` : className}
      onClick={toggle}
      onKeyDown={(event) => {
        if (event.key !== 'Enter' && event.key !== ' ') return;
        event.preventDefault();
        toggle();
      }}
    >
      <title>{[label, ...(mark?.notes ?? [])].join('\n')}</title>
      {children}
    </g>
  );
}

export const Badge = ({ mark, x, y }: { mark: Pick<Mark, 'tone' | 'sign'> } & Point): ReactElement => (
  <g className={`badge ${mark.tone}${mark.sign ? ' signed' : ''}`} transform={`translate(${x} ${y})`}>
    <circle r={mark.sign ? 8 : 9} />
    {mark.sign ? <text>{mark.sign}</text> : <ToneIcon tone={mark.tone} x={-7} y={-7} />}
  </g>
);
