import { BufferFlag, CapabilityFlag } from '../../../native/constants.js';
import type { BufferGrant, BufferInfo } from '../../../native/structs/buffers.js';
import type { Format } from '../../../native/structs/video.js';
import type { Client } from './client.js';
import { videoOf } from './connectors.js';
import { getFormat } from './formats.js';
import type { DeviceNode } from './hardware.js';
import { hasForeignStream } from './pipeline.js';
import { refuse } from './refusal.js';
import type { Stream } from './stream.js';

const MAX_BUFFERS = 32;
const MIN_BUFFERS = 2;
const PAGE = 4096;
const SUPPORTS_MMAP = 0x1;

export interface BufferQueue {
  owner: Client;
  type: number;
  buffers: BufferInfo[];
  /** The buffers that the driver holds, oldest first. */
  queued: { index: number; sinceNs: bigint }[];
  stream?: Stream;
}

export function imageSize(format: Format): number {
  if (format.kind === 'pixel') return format.planes[0]?.sizeImage ?? 0;
  return format.kind === 'data'
    ? format.bufferSize
    : format.samplesPerLine * format.count.reduce((a, b) => a + b);
}

function refuseIfTaken(client: Client): void {
  const { node } = client;
  if (!(videoOf(node).capability.deviceCaps & CapabilityFlag.STREAMING)) refuse('ENOTTY');
  if (hasForeignStream(node) || (node.queue && node.queue.owner !== client)) refuse('EBUSY');
}

export function ownQueue(client: Client, type: number): BufferQueue {
  refuseIfTaken(client);
  return client.node.queue?.type === type ? client.node.queue : refuse('EINVAL');
}

export function createBuffers(client: Client, count: number, format: Format): BufferGrant {
  const { node } = client;
  const needed = imageSize(getFormat(node, format.type));
  const index = node.queue?.buffers.length ?? 0;
  // Asking for no buffers is a harmless query, except that uvcvideo gives the queue to whoever asks.
  if (count === 0 && node.device.model.driver !== 'uvcvideo')
    return { index, count, capabilities: SUPPORTS_MMAP };
  refuseIfTaken(client);
  if (count > 0 && imageSize(format) < needed) refuse('EINVAL');
  if (count > 0 && index === MAX_BUFFERS) refuse('ENOBUFS');
  const queue = (node.queue ??= { owner: client, type: format.type, buffers: [], queued: [] });
  while (queue.buffers.length < Math.min(index + count, MAX_BUFFERS)) {
    queue.buffers.push(emptyBuffer(node, queue, imageSize(format)));
  }
  return { index, count: queue.buffers.length - index, capabilities: SUPPORTS_MMAP };
}

function emptyBuffer(node: DeviceNode, { type, buffers }: BufferQueue, length: number): BufferInfo {
  const last = buffers.at(-1)?.planes[0];
  const memOffset = last ? last.memOffset + Math.ceil(last.length / PAGE) * PAGE : 0;
  const planes = [{ length, bytesUsed: 0, dataOffset: 0, memOffset }];
  return {
    type,
    index: buffers.length,
    flags: clockFlags(node),
    field: 0,
    sequence: 0,
    timestampNs: 0n,
    planes,
  };
}

export const clockFlags = ({ device }: DeviceNode): number =>
  BufferFlag.TIMESTAMP_MONOTONIC | (device.get('stampsExposure', 0) ? BufferFlag.TSTAMP_SRC_SOE : 0);

export function requestBuffers(client: Client, type: number, count: number): BufferGrant {
  const format = getFormat(client.node, type);
  refuseIfTaken(client);
  if (client.node.queue?.stream) refuse('EBUSY');
  client.node.queue = undefined;
  if (count === 0) return { index: 0, count, capabilities: SUPPORTS_MMAP };
  return createBuffers(client, Math.max(count, MIN_BUFFERS), format);
}

export function queryBuffer(node: DeviceNode, type: number, index: number): BufferInfo {
  videoOf(node);
  return (node.queue?.type === type ? node.queue.buffers[index] : undefined) ?? refuse('EINVAL');
}

function hand(client: Client, type: number, index: number, flag: number): BufferInfo {
  const queue = ownQueue(client, type);
  const buffer = queryBuffer(client.node, type, index);
  if (buffer.flags & (flag | BufferFlag.QUEUED)) refuse('EINVAL');
  return (queue.buffers[index] = { ...buffer, flags: clockFlags(client.node) | flag });
}

export const prepareBuffer = (client: Client, type: number, index: number): BufferInfo =>
  hand(client, type, index, BufferFlag.PREPARED);

export function queueBuffer(client: Client, type: number, index: number): BufferInfo {
  const buffer = hand(client, type, index, BufferFlag.QUEUED);
  ownQueue(client, type).queued.push({ index, sinceNs: process.hrtime.bigint() });
  return buffer;
}
