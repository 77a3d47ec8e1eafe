import { withoutBusNumber } from '../identity/entities.js';
import type { Device } from '../model/device.js';
import type { DvPort } from '../model/dv.js';
import type { Graph } from '../model/graph.js';
import { entitiesOf, interfacesOf } from '../model/navigate.js';
import { flowOrder } from '../pipeline/walk.js';
import type { UserError } from '../steps/step.js';
import { didYouMean } from '../text/near-names.js';
import { InterfaceType } from '../vocabulary/media.js';
import { nameOf } from '../vocabulary/names.js';
import { matchesGlob } from './glob.js';

/** What a profile names: an entity with its node, or a node that has no entity. */
export interface Part {
  /** The key of the entity, or else of the node. */
  key: string;
  name: string;
  interface: string | null;
}

/** "video", "radio", "subdev". */
const typeName = (type: number): string =>
  (nameOf(InterfaceType, type) ?? 'node').replace('V4L_', '').toLowerCase();

/** Sources come before what they feed. */
export function partsOf(graph: Graph): Part[] {
  const entities = flowOrder(graph).map((key) => ({
    key,
    name: graph.entities[key]?.name ?? key,
    interface: interfacesOf(graph, key)[0] ?? null,
  }));
  const loneNodes = Object.entries(graph.interfaces)
    .filter(([key]) => entitiesOf(graph, key).length === 0)
    .map(([key, { type }]) => ({ key, name: typeName(type), interface: key }));
  return [...entities, ...loneNodes];
}

/** By key, which orders namesakes the same way after every boot. */
const matching = (parts: readonly Part[], pattern: string): Part[] =>
  parts
    .filter(({ name }) => matchesGlob(pattern, name))
    .sort((a, b) => a.key.localeCompare(b.key, 'en', { numeric: true }));

/** The name to write into a profile: without its bus number, and numbered if it has namesakes. */
export function portableName(parts: readonly Part[], part: Part): string {
  const pattern = withoutBusNumber(part.name) || '*';
  const namesakes = matching(parts, pattern);
  return namesakes.length > 1 ? `${pattern}#${namesakes.indexOf(part) + 1}` : pattern;
}

export function findPart(parts: readonly Part[], name: string): Part | UserError {
  const [first, ...others] = matching(parts, name);
  if (first && others.length === 0) return first;
  if (first) {
    const message = `"${name}" matches ${others.length + 1} entities. Pick one, as in "${name}#1".`;
    return { code: 'AMBIGUOUS_NAME', message };
  }
  const [, pattern, ordinal] = /^(.+)#(\d{1,4})$/s.exec(name) ?? [];
  const numbered = pattern === undefined ? undefined : matching(parts, pattern)[Number(ordinal) - 1];
  if (numbered) return numbered;
  const hint = didYouMean(
    name,
    parts.map((part) => withoutBusNumber(part.name)),
  );
  return { code: 'NOT_FOUND', message: `The device has no entity "${name}".${hint}` };
}

export const portsOf = ({ ports }: Device, part: Part, kind: DvPort['kind']): [key: string, port: DvPort][] =>
  Object.entries(ports).filter(
    ([, port]) =>
      port.kind === kind && (kind === 'PAD' ? port.entity === part.key : port.interface === part.interface),
  );
