import { interfaceKey, linkKey } from '../identity/keys.js';
import type { Graph, Link } from '../model/graph.js';
import { InterfaceType, LinkFlag } from '../vocabulary/media.js';
import type { ListedEntity } from './listing.js';
import { SUBDEV_TYPE } from './spellings.js';

const NODE_NAMES: [RegExp, number][] = [
  [/\/video\d+$/, InterfaceType.V4L_VIDEO],
  [/\/vbi\d+$/, InterfaceType.V4L_VBI],
  [/\/radio\d+$/, InterfaceType.V4L_RADIO],
  [/\/swradio\d+$/, InterfaceType.V4L_SWRADIO],
  [/\/v4l-touch\d+$/, InterfaceType.V4L_TOUCH],
  [/subdev\d+$/, InterfaceType.V4L_SUBDEV],
  [/frontend\d+$/, InterfaceType.DVB_FE],
  [/demux\d+$/, InterfaceType.DVB_DEMUX],
  [/dvr\d+$/, InterfaceType.DVB_DVR],
  [/[/.]ca\d+$/, InterfaceType.DVB_CA],
  [/[/.]net\d+$/, InterfaceType.DVB_NET],
  [/\/pcmC\d+D\d+c$/, InterfaceType.ALSA_PCM_CAPTURE],
  [/\/pcmC\d+D\d+p$/, InterfaceType.ALSA_PCM_PLAYBACK],
  [/\/controlC\d+$/, InterfaceType.ALSA_CONTROL],
];
const UNKNOWN_TYPE = 0;

/** An interface link, as the V4L2 core makes them all. */
const INTERFACE_LINK_FLAGS = 0x1000_0000 | LinkFlag.ENABLED | LinkFlag.IMMUTABLE;

function interfaceType(path: string, entityType: string | null): number {
  const named = NODE_NAMES.find(([name]) => name.test(path));
  return named?.[1] ?? (entityType?.startsWith(SUBDEV_TYPE) ? InterfaceType.V4L_SUBDEV : UNKNOWN_TYPE);
}

/**
 * Adds an interface for each device node, which the entities of a memory-to-memory device share.
 * Returns their keys by path.
 */
export function addInterfaces(graph: Graph, keys: ReadonlyMap<ListedEntity, string>): Map<string, string> {
  const byPath = new Map<string, string>();
  for (const [{ path, type: entityType }, entity] of keys) {
    if (path === null) continue;
    const type = interfaceType(path, entityType);
    const key = byPath.get(path) ?? interfaceKey(type, entity);
    byPath.set(path, key);
    graph.interfaces[key] ??= { kernelId: null, type, flags: 0, path, major: null, minor: null };
    const link: Link = { kind: 'interface', flags: INTERFACE_LINK_FLAGS, interface: key, entity };
    graph.links[linkKey(link)] = link;
  }
  return byPath;
}
