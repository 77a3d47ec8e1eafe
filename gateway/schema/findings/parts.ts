import { streamBlockers } from '../../../core/findings/blockers.js';
import { findingsOfView } from '../../fleet/filters.js';
import type { DeviceView } from '../../fleet/views.js';
import type { FindingPart } from '../graph/parts.js';

export const findingParts = (view: DeviceView): FindingPart[] =>
  findingsOfView(view).map((value) => ({ typename: 'Finding', view, key: value.key, value }));

const blockerPrefix = (node: string): string => `${node}!`;

/** Keyed by their node too, since the fix for one node's pipeline may differ from the device's own. */
export const blockerParts = (view: DeviceView, node: string): FindingPart[] =>
  streamBlockers(view.device, node).map((value) => ({
    typename: 'Finding',
    view,
    key: blockerPrefix(node) + value.key,
    value,
  }));

export function findingPart(view: DeviceView, key: string): FindingPart | null {
  const nodes = Object.keys(view.device.graph.interfaces).filter((node) =>
    key.startsWith(blockerPrefix(node)),
  );
  const candidates = [...findingParts(view), ...nodes.flatMap((node) => blockerParts(view, node))];
  return candidates.find((finding) => finding.key === key) ?? null;
}
