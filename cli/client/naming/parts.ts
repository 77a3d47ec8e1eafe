import { posix } from 'node:path';
import type { Api } from '../api/api.js';
import { DevicePartsDocument, type DevicePartsQuery } from '../generated/graphql.js';
import { choose, type Kind } from './choose.js';
import { findDevice, nodeNames } from './devices.js';

export type Parts = NonNullable<DevicePartsQuery['device']>;
export type NodePart = Parts['interfaces'][number];

export async function partsOf(api: Api, name: string): Promise<Parts> {
  const { device } = await api.query(DevicePartsDocument, { id: (await findDevice(api, name)).key });
  if (!device) throw new Error(`No device is named "${name}".`);
  return device;
}

/** As against metadata, which a webcam has a second node for. */
export const carriesVideo = (queue: NodePart['captureQueue']): boolean =>
  queue?.bufferType?.startsWith('VIDEO') ?? false;

export const nodeKind = (noun: string): Kind<NodePart> => ({
  noun,
  names: ({ path, entities }) => [...nodeNames(path), ...entities.map(({ name }) => name)],
  row: ({ label, entities }) => [label, entities.map(({ name }) => name).join(', ')],
});

export const portKind = (noun: string): Kind<Parts['dvPorts'][number]> => ({
  noun,
  names: (port) => [
    port.name,
    port.pad?.label,
    ...nodeNames(port.interface?.path).flatMap((node) => [node, `${node}:${port.index}`]),
  ],
  row: ({ name, pad, status, index, interface: node }) => [
    pad?.label ?? name,
    node?.path && `${node.path}:${index}`,
    status,
  ],
});

/** Splits `"isp":0` or `isp:0`. The index is undefined where there is only a name. */
export function splitPad(text: string): { entity: string; index?: number } {
  const [, name = text, index] = /^(.*):(\d+)$/s.exec(text) ?? [];
  return {
    entity: name.replace(/^(["'])(.*)\1$/s, '$2'),
    index: index === undefined ? undefined : Number(index),
  };
}

/** Without `on`, a device that was named by one of its nodes, as in "cam-7/video2", means that node. */
export function chooseNode(
  kind: Kind<NodePart>,
  nodes: NodePart[],
  device: string,
  on: string | undefined,
): NodePart {
  const named = nodes.find(({ path }) => path && device.split('/').at(-1) === posix.basename(path));
  return on === undefined && named ? named : choose(kind, nodes, on);
}
