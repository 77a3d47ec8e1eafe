import { setTimeout as sleep } from 'node:timers/promises';
import { BufferFlag } from '../../../native/constants.js';
import type { DequeuedBuffer } from '../../../native/structs/buffers.js';
import { clockFlags, ownQueue, queryBuffer, type BufferQueue } from './buffers.js';
import type { Client } from './client.js';
import { queueOf } from './connectors.js';
import { getFormat, getParameters, seconds } from './formats.js';
import type { DeviceNode } from './hardware.js';
import { getPadInterval } from './pads.js';
import { testPicture } from './picture.js';
import { nodeOfEntity, pipelineOf } from './pipeline.js';
import { activePort, configuredTimings, frameRateOf } from './ports.js';
import { refuse } from './refusal.js';
import { detect } from './signal.js';
import { FIELD_NONE, validatePipeline } from './validation.js';

const DEFAULT_RATE = 60;
/** The share of a frame's time that passes between the start of its exposure and its end. */
const EXPOSURE_SHARE = 0.9;

/** Frames fall on a grid from the start, so that no timer runs unless somebody waits for one. */
export interface Stream {
  startedNs: bigint;
  frameNs: number;
  nextSequence: number;
  /** It is on, but no frame comes. */
  starved: boolean;
  picture: Uint8Array;
}

export function streamOn(client: Client, type: number): void {
  const { node } = client;
  const queue = ownQueue(client, type);
  if (queue.stream) return;
  if (queue.buffers.length === 0) refuse('EINVAL');
  validatePipeline(node);
  const rate = frameRate(node, type);
  queue.stream = {
    startedNs: process.hrtime.bigint(),
    frameNs: 1e9 / (rate ?? DEFAULT_RATE),
    nextSequence: 0,
    starved: rate === undefined,
    picture: testPicture(getFormat(node, type)),
  };
}

/** Set by the receiver or sensor at the head of the pipeline, or by the node. Undefined when nothing is sent. */
function frameRate(node: DeviceNode, type: number): number | undefined {
  const others = [...pipelineOf(node).entities].flatMap((id) => nodeOfEntity(node.device, id) ?? []);
  for (const member of [node, ...others]) {
    const port = member.model.ports && activePort(member);
    if (port?.crude) {
      const { errno, timings } = detect(member, port);
      const { width, height } = configuredTimings(member, port);
      return errno === null && timings.width === width && timings.height === height
        ? frameRateOf(timings)
        : undefined;
    }
    if (port) return frameRateOf(configuredTimings(member, port));
    if (member.model.pads?.[0]?.interval) return 1 / seconds(getPadInterval(member, 0));
  }
  return queueOf(node, type).model.interval
    ? 1 / seconds(getParameters(node, type).timePerFrame)
    : DEFAULT_RATE;
}

export function streamOff(client: Client, type: number): void {
  queueOf(client.node, type);
  if (!client.node.queue) return;
  const queue = ownQueue(client, type);
  queue.stream = undefined;
  queue.queued = [];
  queue.buffers = queue.buffers.map((buffer) => ({ ...buffer, flags: clockFlags(client.node) }));
}

/** Picks `percent` of the frames, evenly spread. */
const isAmong = (sequence: number, percent = 0): boolean =>
  Math.floor(((sequence + 1) * percent) / 100) > Math.floor((sequence * percent) / 100);

const timeOf = (stream: Stream, frames: number): bigint =>
  stream.startedNs + BigInt(Math.round(frames * stream.frameNs));

/** The frame that will fill the oldest queued buffer. Those that ended before it was queued are lost. */
function nextFrame(node: DeviceNode, { queued: [oldest] }: BufferQueue, stream: Stream): number | undefined {
  const droppedPercent = node.device.get('droppedPercent', 0) ?? 0;
  if (!oldest || stream.starved || droppedPercent >= 100) return undefined;
  let sequence = Math.max(
    stream.nextSequence,
    Math.floor(Number(oldest.sinceNs - stream.startedNs) / stream.frameNs),
  );
  while (isAmong(sequence, droppedPercent)) sequence++;
  return sequence;
}

async function sleepUntil(timeNs: bigint): Promise<void> {
  while (process.hrtime.bigint() < timeNs)
    await sleep(Math.ceil(Number(timeNs - process.hrtime.bigint()) / 1e6));
}

export async function dequeueBuffer(
  client: Client,
  type: number,
  waitMs: number,
): Promise<DequeuedBuffer | undefined> {
  const { node } = client;
  const queue = ownQueue(client, type);
  const stream = queue.stream ?? refuse('EINVAL');
  const sequence = nextFrame(node, queue, stream);
  const limitNs = process.hrtime.bigint() + BigInt(Math.round(waitMs * 1e6));
  const comes = sequence !== undefined && timeOf(stream, sequence + 1) <= limitNs;
  await sleepUntil(comes ? timeOf(stream, sequence + 1) : limitNs);
  if (node.device.gone) refuse('ENODEV');
  const filled = comes ? queue.queued.shift() : undefined;
  if (!comes || !filled) return undefined;

  stream.nextSequence = sequence + 1;
  const empty = queryBuffer(node, type, filled.index);
  const flags =
    clockFlags(node) | (isAmong(sequence, node.device.get('damagedPercent', 0)) ? BufferFlag.ERROR : 0);
  const stampNs = timeOf(stream, sequence + 1 - (flags & BufferFlag.TSTAMP_SRC_SOE ? EXPOSURE_SHARE : 0));
  const planes = empty.planes.map((plane) => ({ ...plane, bytesUsed: stream.picture.length }));
  // A buffer's timestamp is a timeval, which holds microseconds.
  const buffer = {
    ...empty,
    flags,
    field: FIELD_NONE,
    sequence,
    timestampNs: stampNs - (stampNs % 1000n),
    planes,
  };
  queue.buffers[filled.index] = buffer;
  return { ...buffer, dequeuedNs: process.hrtime.bigint() };
}

export function copyBuffer(
  node: DeviceNode,
  { type, index, planes }: Omit<DequeuedBuffer, 'dequeuedNs'>,
): Uint8Array[] {
  queryBuffer(node, type, index);
  const picture = node.queue?.stream?.picture ?? testPicture(getFormat(node, type));
  return planes.map(({ dataOffset, bytesUsed }) => picture.slice(dataOffset, bytesUsed));
}
