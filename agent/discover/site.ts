import { groupBy } from '../../core/collections/group-by.js';
import { deviceKey } from '../../core/identity/keys.js';
import { physicalPath } from './physical-path.js';
import { isSubdevice, type SysNode } from './sysfs.js';

/** A device as sysfs alone shows it, so that its key does not depend on the right to open it. */
export interface Site {
  key: string;
  physicalPath: string;
  /** Its media node or, where it has none, the first of its V4L2 nodes. */
  anchor: SysNode;
}

/** Devices that agree in everything are numbered in the order in which they were registered. */
export function siteOf(anchor: SysNode, isTaken: (key: string) => boolean): Site {
  const place = physicalPath(anchor.parent);
  for (let ordinal = 0; ; ordinal++) {
    const key = deviceKey(place, anchor.driver, anchor.label, ordinal);
    if (!isTaken(key)) return { key, physicalPath: place, anchor };
  }
}

/** The guess that stands in for a graph that cannot be read. Sub-devices sit on other buses than their bridge. */
export const seemsPartOf = (media: SysNode, node: SysNode): boolean =>
  `${node.parent}/`.startsWith(`${media.parent}/`) || isSubdevice(node);

/** The V4L2 nodes of each piece of hardware, each list in the driver's own order. */
export const groupByHardware = (nodes: readonly SysNode[]): SysNode[][] =>
  [...groupBy(nodes, ({ parent }) => parent).values()].map((group) =>
    group.sort((a, b) => a.index - b.index),
  );
