import { padKey } from '../identity/keys.js';
import type { Device } from '../model/device.js';
import { type Graph, isEnabled, isImmutable, type PadRef } from '../model/graph.js';
import { type KeyedLink, linksAt } from '../model/navigate.js';
import { rivalsOf, switchSource } from '../steps/links.js';
import type { Step } from '../steps/step.js';
import { isCaptureNode, isNode, isOrigin, isPicture } from './roles.js';
import { innerPeers, isSinkPad } from './walk.js';

interface Trail {
  link: KeyedLink;
  before: Trail | null;
}

const linksOf = (last: Trail): KeyedLink[] => {
  const links = [];
  for (let trail: Trail | null = last; trail; trail = trail.before) links.push(trail.link);
  return links.reverse();
};

const canEnable = (graph: Graph, link: KeyedLink): boolean =>
  !isImmutable(link) && !rivalsOf(graph, link.key).some(isImmutable);

/** The way from a pad to a link that `isGoal` accepts, with the fewest links left to enable. */
function cheapestPath(
  device: Device,
  start: PadRef,
  isGoal: (link: KeyedLink) => boolean,
): KeyedLink[] | null {
  const far = isSinkPad(device.graph, start) ? 'source' : 'sink';
  const trailsFrom = (pad: PadRef, before: Trail | null): Trail[] =>
    linksAt(device.graph, pad).map((link) => ({ link, before }));
  const seen = new Set<string>();
  let [free, costly]: [Trail[], Trail[]] = [[], []];
  const queue = (trail: Trail): void => {
    if (isEnabled(trail.link)) free.push(trail);
    else if (canEnable(device.graph, trail.link)) costly.push(trail);
  };
  trailsFrom(start, null).forEach(queue);
  for (; free.length + costly.length > 0; [free, costly] = [costly, []]) {
    for (const trail of free) {
      if (isGoal(trail.link)) return linksOf(trail);
      for (const pad of innerPeers(device, trail.link[far])) {
        if (!seen.has(padKey(pad))) trailsFrom(pad, trail).forEach(queue);
        seen.add(padKey(pad));
      }
    }
  }
  return null;
}

/** From a source pad to a capture node. A picture's path does not end in a node for statistics. */
export function pathToCapture(device: Device, start: PadRef): KeyedLink[] | null {
  const carriesPicture = (pad: PadRef): boolean => {
    const format = device.pads[padKey(pad)]?.format;
    return !format || isPicture(format);
  };
  return cheapestPath(
    device,
    start,
    ({ source, sink }) =>
      isCaptureNode(device.graph, sink.entity) && (carriesPicture(source) || !carriesPicture(start)),
  );
}

/** From a sink pad back to a sensor, a receiver or an output node. */
export const pathToSource = (device: Device, start: PadRef): KeyedLink[] | null =>
  cheapestPath(
    device,
    start,
    ({ source }) => isOrigin(device, source.entity) || isNode(device.graph, source.entity),
  );

export const isOpen = (path: readonly KeyedLink[] | null): boolean => path?.every(isEnabled) ?? false;

export const openPath = (graph: Graph, path: readonly KeyedLink[] | null): Step[] =>
  (path ?? []).filter((link) => !isEnabled(link)).flatMap((link) => switchSource(graph, link.key));
