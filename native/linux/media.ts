import { KernelError } from '../errors.js';
import type { MediaCalls } from '../node.js';
import type { Topology } from '../structs/media.js';
import { addon } from './addon.js';
import type { DeviceFile } from './file.js';
import { Request } from './request.js';
import { unpack } from './struct.js';

type List = Exclude<keyof Topology, 'version'>;

interface TopologyHead {
  version: number;
  counts: Record<List, number>;
}

const G_TOPOLOGY = 'MEDIA_IOC_G_TOPOLOGY';
const TOPOLOGY_TRIES = 8;

export function mediaCalls(file: DeviceFile): MediaCalls {
  return {
    mediaInfo: () => file.call('MEDIA_IOC_DEVICE_INFO'),
    async topology() {
      for (let tries = 0; tries < TOPOLOGY_TRIES; tries++) {
        const topology = await readIfUnchanged(file, await file.call(G_TOPOLOGY));
        if (topology) return topology;
      }
      throw new KernelError('EAGAIN', G_TOPOLOGY, file.path);
    },
    async setupLink(link) {
      await file.call('MEDIA_IOC_SETUP_LINK', link);
    },
    async isLocked() {
      return (await file.systemCall('fcntl', (lane) => addon().testLock(lane, file.fd))).result === 1;
    },
  };
}

async function readIfUnchanged(file: DeviceFile, counted: TopologyHead): Promise<Topology | undefined> {
  const request = new Request(G_TOPOLOGY, { counts: counted.counts });
  const attach = <L extends List>(list: L, struct: string) =>
    request.attachArray<Topology[L][number]>(list, struct, counted.counts[list]);
  const entities = attach('entities', 'media_v2_entity');
  const interfaces = attach('interfaces', 'media_v2_interface');
  const pads = attach('pads', 'media_v2_pad');
  const links = attach('links', 'media_v2_link');

  const { errno, bytes } = await file.attempt(request);
  if (errno === 'ENOSPC') return undefined;
  if (errno) throw file.failure(request, errno);
  const { version, counts } = unpack<TopologyHead>(request.layout, bytes);
  if (version !== counted.version) return undefined;
  return {
    version,
    entities: entities(bytes, counts.entities),
    interfaces: interfaces(bytes, counts.interfaces),
    pads: pads(bytes, counts.pads),
    links: links(bytes, counts.links),
  };
}
