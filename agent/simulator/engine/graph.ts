import { LinkFlag } from '../../../native/constants.js';
import type { LinkSetup, MediaInfo, Topology } from '../../../native/structs/media.js';
import type { DeviceNode, Hardware } from './hardware.js';
import { dataLinks, isStreaming, linkFlags } from './pipeline.js';
import { refuse } from './refusal.js';

export const mediaDevice = (node: DeviceNode): Hardware =>
  node.model.kind === 'media' ? node.device : refuse('ENOTTY');

export function mediaInfo({ model, placement, busInfo, kernelVersion }: Hardware): MediaInfo {
  return {
    driver: model.driver,
    model: model.product,
    serial: placement.serial,
    busInfo,
    mediaVersion: kernelVersion,
    hwRevision: model.hwRevision,
    driverVersion: kernelVersion,
  };
}

export function topology(device: Hardware): Topology {
  const { version, entities, interfaces, pads, links } = device.model.topology;
  const { idOffset } = device.numbering;
  return {
    version,
    entities: entities.map((entity) => ({
      ...entity,
      id: entity.id + idOffset,
      name: device.spell(entity.name),
    })),
    interfaces: interfaces.map((described) => {
      const { major = 0, minor = 0 } =
        device.nodes.find((node) => node.model.interfaceId === described.id) ?? {};
      return { ...described, id: described.id + idOffset, major, minor };
    }),
    pads: pads.map((pad) => ({ ...pad, id: pad.id + idOffset, entityId: pad.entityId + idOffset })),
    links: links.map((link) => ({
      id: link.id + idOffset,
      sourceId: link.sourceId + idOffset,
      sinkId: link.sinkId + idOffset,
      flags: linkFlags(device, link),
    })),
  };
}

/** Like the kernel's core, it lets a second enabled link enter a sink pad. */
export function setupLink(device: Hardware, { source, sink, flags }: LinkSetup): void {
  const same = (pad: LinkSetup['sink'], asked: LinkSetup['sink']): boolean =>
    pad.entityId + device.numbering.idOffset === asked.entityId && pad.index === asked.index;
  const link =
    dataLinks(device.model).find((each) => same(each.source, source) && same(each.sink, sink)) ??
    refuse('EINVAL');
  const present = linkFlags(device, link);
  if (flags === present) return;
  if ((flags ^ present) !== LinkFlag.ENABLED || present & LinkFlag.IMMUTABLE) refuse('EINVAL');
  const inUse = isStreaming(device, link.source.entityId) || isStreaming(device, link.sink.entityId);
  if (inUse && !(present & LinkFlag.DYNAMIC)) refuse('EBUSY');
  device.set('linkFlags', link.id, flags);
}
