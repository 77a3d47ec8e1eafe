import { LinkFlag } from '../../../native/constants.js';
import type { Topology } from '../../../native/structs/media.js';
import type { DeviceModel } from '../description.js';
import type { DeviceNode, Hardware } from './hardware.js';

export type GraphPad = Topology['pads'][number];

export interface DataLink {
  id: number;
  /** As after boot. */
  flags: number;
  source: GraphPad;
  sink: GraphPad;
}

export function dataLinks({ topology }: DeviceModel): DataLink[] {
  const padOf = (id: number): GraphPad | undefined => topology.pads.find((pad) => pad.id === id);
  return topology.links.flatMap(({ id, flags, sourceId, sinkId }) => {
    const [source, sink] = [padOf(sourceId), padOf(sinkId)];
    return source && sink ? [{ id, flags, source, sink }] : [];
  });
}

export const linkFlags = (device: Hardware, link: { id: number; flags: number }): number =>
  device.get('linkFlags', link.id) ?? link.flags;

export const nodeOfEntity = (device: Hardware, entityId: number): DeviceNode | undefined =>
  device.nodes.find((node) => node.model.entityId === entityId);

/** What a stream from this node takes up: all that enabled links join to it, side branches included. */
export function pipelineOf({ device, model }: DeviceNode): { entities: Set<number>; links: DataLink[] } {
  const enabled = dataLinks(device.model).filter((link) => linkFlags(device, link) & LinkFlag.ENABLED);
  const entities = new Set(model.entityId === undefined ? [] : [model.entityId]);
  for (const entity of entities) {
    for (const { source, sink } of enabled) {
      if (source.entityId === entity) entities.add(sink.entityId);
      if (sink.entityId === entity) entities.add(source.entityId);
    }
  }
  return { entities, links: enabled.filter((link) => entities.has(link.sink.entityId)) };
}

export const hasForeignStream = (node: DeviceNode): boolean =>
  node.device.get('foreignStream', node.index) === true;

export const streamsThrough = (device: Hardware, entityId: number | undefined): DeviceNode[] =>
  device.nodes.filter(
    (node) =>
      (node.queue?.stream !== undefined || hasForeignStream(node)) &&
      entityId !== undefined &&
      pipelineOf(node).entities.has(entityId),
  );

export const isStreaming = (device: Hardware, entityId: number | undefined): boolean =>
  streamsThrough(device, entityId).length > 0;

/** The streams through a sub-device stay on, but get no more frames. */
export function starveStreams({ device, model }: DeviceNode): void {
  for (const { queue } of streamsThrough(device, model.entityId))
    if (queue?.stream) queue.stream.starved = true;
}
