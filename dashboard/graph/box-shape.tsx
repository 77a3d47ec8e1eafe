import type { ReactElement } from 'react';
import type { Point } from './layout.js';
import { type Box, HEAD_HEIGHT, LINE_HEIGHT, type Port } from './picture.js';
import { Badge, Shape } from './shape.js';

function PortShape({ port, width }: { port: Port; width: number }): ReactElement {
  const { id, label, index, sink, format, y, mark } = port;
  const inward = (by: number): number => (sink ? by : width - by);
  const anchor = sink ? 'start' : 'end';
  return (
    <Shape id={id} label={`Pad ${label} ${format}`} className="port" mark={mark} tabStop={false}>
      <rect className="line" x={1} y={y - LINE_HEIGHT / 2} width={width - 2} height={LINE_HEIGHT} />
      <rect className="pin" x={inward(0) - 8} y={y - 8} width={16} height={16} rx={sink ? 3 : 8} />
      <text className="index" x={inward(0)} y={y}>
        {index}
      </text>
      <text className="format" x={inward(13)} y={y} textAnchor={anchor}>
        {format}
      </text>
      {mark?.was && (
        <text className="format was" x={inward(13)} y={y + LINE_HEIGHT - 3} textAnchor={anchor}>
          {mark.was}
        </text>
      )}
      {mark && !mark.quiet && <Badge mark={mark} x={inward(width - 13)} y={y} />}
    </Shape>
  );
}

export function BoxShape({ box, place }: { box: Box; place: Point }): ReactElement {
  const { id, name, title, subtitle, terminal, width, height, ports, mark } = box;
  return (
    <g transform={`translate(${place.x} ${place.y})`}>
      <Shape
        id={id}
        label={`Entity ${name}`}
        className={terminal ? 'box terminal' : 'box'}
        mark={mark}
        tabStop
      >
        <rect width={width} height={height} rx={terminal ? 14 : 5} />
        {ports.length > 0 && <path d={`M1 ${HEAD_HEIGHT}H${width - 1}`} />}
        <text className="title" x={12} y={15}>
          {title}
        </text>
        <text className="subtitle" x={12} y={31}>
          {subtitle}
        </text>
        {mark && <Badge mark={mark} x={width - 4} y={4} />}
      </Shape>
      {ports.map((port) => (
        <PortShape key={port.id} port={port} width={width} />
      ))}
    </g>
  );
}
