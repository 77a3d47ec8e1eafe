import type { GraphFragment } from '../generated/graphql.js';
import { words } from '../ui/format.js';
import type { Mark, Marks } from './marks.js';
import { dataLinksOf, type Entity, formatOn, linkState, partId } from './parts.js';

export const HEAD_HEIGHT = 42;
export const LINE_HEIGHT = 21;
const LONGEST_TEXT = 36;
/** Generous widths of a letter, in the fonts of shapes.css. */
const TITLE_LETTER = 7.4;
const MONO_LETTER = 6.7;
/** Widths go in steps, so that most changes of a format move nothing. */
const WIDTH_STEP = 16;

export interface Port {
  id: string;
  label: string;
  index: number;
  sink: boolean;
  format: string;
  y: number;
  mark?: Mark;
}

export interface Box {
  id: string;
  name: string;
  title: string;
  subtitle: string;
  /** A device node, as opposed to a sub-device. */
  terminal: boolean;
  width: number;
  height: number;
  ports: Port[];
  mark?: Mark;
}

export interface Wire {
  id: string;
  label: string;
  state: ReturnType<typeof linkState>;
  from: string;
  to: string;
  /** Its own id, and those of its pads and entities. */
  parts: string[];
  mark?: Mark;
}

export interface Picture {
  boxes: Box[];
  wires: Wire[];
}

const shorten = (text: string): string =>
  text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 13)}…${text.slice(-12)}` : text;

function subtitleOf(graph: GraphFragment, entity: Entity): string {
  for (const link of graph.links)
    if (link.__typename === 'AncillaryLink' && link.ancillary.key === entity.key)
      return `serves ${link.primary.name}`;
  return entity.interfaces.find(({ path }) => path)?.path ?? words(entity.function ?? '');
}

function boxOf(graph: GraphFragment, entity: Entity, marks: Marks): Box {
  const sinksFirst = entity.pads.toSorted((a, b) => a.direction.localeCompare(b.direction));
  let height = HEAD_HEIGHT + 3;
  const ports = sinksFirst.map((pad): Port => {
    const id = partId('pad', pad);
    const [mark, y] = [marks.get(id), height + LINE_HEIGHT / 2];
    height += LINE_HEIGHT * (mark?.was ? 2 : 1);
    const format = shorten(formatOn(entity, pad));
    return { id, label: pad.label, index: pad.index, sink: pad.direction === 'SINK', format, y, mark };
  });
  const [title, subtitle] = [shorten(entity.name), shorten(subtitleOf(graph, entity))];
  const width = Math.max(
    title.length * TITLE_LETTER + 30,
    subtitle.length * MONO_LETTER + 20,
    ...ports.map(({ format, mark }) => Math.max(format.length, mark?.was?.length ?? 0) * MONO_LETTER + 40),
  );
  const id = partId('entity', entity);
  return {
    id,
    name: entity.name,
    title,
    subtitle,
    terminal: entity.function?.startsWith('IO_') ?? false,
    width: Math.ceil(width / WIDTH_STEP) * WIDTH_STEP,
    height: height + 3,
    ports,
    mark: marks.get(id),
  };
}

export function pictureOf(graph: GraphFragment, marks: Marks): Picture {
  const boxes = graph.entities.map((entity) => boxOf(graph, entity, marks));
  const boxOfPort = new Map(boxes.flatMap((box) => box.ports.map((port) => [port.id, box.id] as const)));
  const wires = dataLinksOf(graph).flatMap((link): Wire[] => {
    const [id, from, to] = [partId('link', link), partId('pad', link.source), partId('pad', link.sink)];
    const [fromBox, toBox] = [boxOfPort.get(from), boxOfPort.get(to)];
    if (!fromBox || !toBox) return [];
    const parts = [id, from, to, fromBox, toBox];
    return [{ id, label: link.label, state: linkState(link), from, to, parts, mark: marks.get(id) }];
  });
  return { boxes, wires };
}

/**
 * Drops disabled links, and the entities that only they reach. What is marked or selected stays, and
 * so do the links that end at `opened`.
 */
export function withoutDisabled({ boxes, wires }: Picture, selected?: string, opened = ''): Picture {
  const matters = ({ id, mark }: { id: string; mark?: Mark }): boolean => !!mark || id === selected;
  const kept = wires.filter(
    (wire) => wire.state !== 'disabled' || matters(wire) || wire.parts.includes(opened),
  );
  const [linked, reached] = [wires, kept].map((some) => new Set(some.flatMap(({ parts }) => parts)));
  const stays = (box: Box): boolean =>
    reached?.has(box.id) || !linked?.has(box.id) || [box, ...box.ports].some(matters);
  return { wires: kept, boxes: kept.length > 0 ? boxes.filter(stays) : boxes };
}
