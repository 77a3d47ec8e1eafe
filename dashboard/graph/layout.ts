import type { ELK, ElkNode } from 'elkjs/lib/elk-api.js';
import workerUrl from 'elkjs/lib/elk-worker.min.js?url';
import { useEffect, useState } from 'react';
import type { Picture } from './picture.js';

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

export interface Layout extends Size {
  /** The upper left corner of each box. */
  places: Map<string, Point>;
  routes: Map<string, Point[]>;
}

const OPTIONS = {
  'elk.algorithm': 'layered',
  'elk.direction': 'RIGHT',
  // Links that share a pad then share a trunk, which keeps a crossbar of hundreds readable.
  'elk.edgeRouting': 'ORTHOGONAL',
  'elk.spacing.nodeNode': '22',
  'elk.spacing.componentComponent': '36',
  'elk.layered.spacing.nodeNodeBetweenLayers': '54',
  'elk.layered.spacing.edgeNodeBetweenLayers': '26',
  'elk.layered.thoroughness': '3',
  'elk.aspectRatio': '1',
};

let engine: Promise<ELK> | undefined;

const problemOf = ({ boxes, wires }: Picture): ElkNode => ({
  id: 'graph',
  layoutOptions: OPTIONS,
  children: boxes.map(({ id, width, height, ports }) => ({
    id,
    width,
    height,
    layoutOptions: { 'elk.portConstraints': 'FIXED_POS' },
    ports: ports.map(({ id, sink, y }) => ({
      id,
      x: sink ? 0 : width,
      y,
      width: 0,
      height: 0,
      layoutOptions: { 'elk.port.side': sink ? 'WEST' : 'EAST' },
    })),
  })),
  edges: wires.map(({ id, from, to }) => ({ id, sources: [from], targets: [to] })),
});

async function solve(problem: ElkNode): Promise<Layout> {
  engine ??= import('elkjs/lib/elk-api.js').then(({ default: Elk }) => new Elk({ workerUrl }));
  const { width = 0, height = 0, children = [], edges = [] }: ElkNode = await (await engine).layout(problem);
  return {
    width,
    height,
    places: new Map(children.map(({ id, x = 0, y = 0 }) => [id, { x, y }])),
    routes: new Map(
      edges.map(({ id, sections = [] }) => [
        id,
        sections.flatMap(({ startPoint, bendPoints = [], endPoint }) => [
          startPoint,
          ...bendPoints,
          endPoint,
        ]),
      ]),
    ),
  };
}

interface Arranged {
  picture: Picture;
  layout: Layout;
}

/** Lays out again only when a shape changes. Until that is done, the last picture stays. */
export function useLayout(picture: Picture): { arranged?: Arranged; pending: boolean; failure?: string } {
  const problem = JSON.stringify(problemOf(picture));
  const [solved, setSolved] = useState<{ problem: string; layout?: Layout; failure?: string }>();
  const [arranged, setArranged] = useState<Arranged>();

  useEffect(() => {
    let wanted = true;
    solve(JSON.parse(problem) as ElkNode).then(
      (layout) => wanted && setSolved({ problem, layout }),
      (error) => wanted && setSolved({ problem, failure: String(error) }),
    );
    return () => void (wanted = false);
  }, [problem]);

  const pending = solved?.problem !== problem;
  const layout = pending ? undefined : solved.layout;
  if (layout && (arranged?.layout !== layout || arranged.picture !== picture))
    setArranged({ picture, layout });
  return { arranged, pending, failure: solved?.failure };
}
