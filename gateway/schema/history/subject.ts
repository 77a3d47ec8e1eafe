import type { DeviceView } from '../../fleet/views.js';
import { entityPart, interfacePart, linkPart, padPart, type Part, portPart } from '../graph/parts.js';

type Finder = (view: DeviceView, key: string) => Part<unknown> | null;

/** By the path of a table in a device: what its keys name. */
const TABLES: [string[], Finder][] = [
  [['graph', 'entities'], entityPart],
  [['graph', 'interfaces'], interfacePart],
  [['graph', 'links'], linkPart],
  [['routes'], entityPart],
  [['pads'], padPart],
  [['offers', 'pads'], padPart],
  [['nodes'], interfacePart],
  [['offers', 'nodes'], interfacePart],
  [['controls'], interfacePart],
  [['controlDefinitions'], interfacePart],
  [['ports'], portPart],
  [['timingLists'], portPart],
];

/** The part of a device that a change or a difference at `path` is about. */
export function subjectAt(view: DeviceView | null, path: readonly string[]): Part<unknown> | null {
  const [table = [], find] =
    TABLES.find(([prefix]) => prefix.every((name, depth) => path[depth] === name)) ?? [];
  const key = path[table.length];
  return view && find && key !== undefined ? find(view, key) : null;
}
