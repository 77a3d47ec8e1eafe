import type { Device } from '../model/device.js';
import { type Graph, isEnabled, LINK_ENABLED, type PadRef } from '../model/graph.js';
import { type KeyedLink, linksAt } from '../model/navigate.js';
import type { Step } from './step.js';
import { dataLinkOf } from './targets.js';

export const enabledLinksAt = (graph: Graph, pad: PadRef): KeyedLink[] =>
  linksAt(graph, pad).filter(isEnabled);

/** The other enabled links into the same sink pad. */
export function rivalsOf(graph: Graph, key: string): KeyedLink[] {
  const link = dataLinkOf(graph, key);
  return link ? enabledLinksAt(graph, link.sink).filter((other) => other.key !== key) : [];
}

/** Makes a link the only one that feeds its sink. */
export const switchSource = (graph: Graph, key: string): Step[] => [
  ...rivalsOf(graph, key).map((rival): Step => ({ type: 'link', link: rival.key, enabled: false })),
  { type: 'link', link: key, enabled: true },
];

/** The device as it would be after the link steps among `steps`. */
export function withLinks(device: Device, steps: readonly Step[]): Device {
  const changes = steps.filter((step) => step.type === 'link');
  if (changes.length === 0) return device;
  const links = { ...device.graph.links };
  for (const { link: key, enabled } of changes) {
    const link = dataLinkOf(device.graph, key);
    if (link)
      links[key] = { ...link, flags: enabled ? link.flags | LINK_ENABLED : link.flags & ~LINK_ENABLED };
  }
  return { ...device, graph: { ...device.graph, links } };
}
