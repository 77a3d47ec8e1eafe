import type { Device } from '../../core/model/device.js';
import type { ProbeRequest } from '../../core/protocol/probe.js';
import { hasFlag } from '../../core/vocabulary/names.js';
import { Capability } from '../../core/vocabulary/video.js';
import type { KernelNode } from '../../native/node.js';
import type { Format } from '../../native/structs/video.js';
import { explain } from '../apply/explain.js';
import { requireUnlocked, usableNode } from '../apply/nodes.js';
import { Refusal } from '../apply/refusal.js';
import type { Answer } from '../devices.js';
import type { DeviceReader } from '../read/device-reader.js';
import { isMemoryToMemory } from '../read/queues.js';
import { videoFormatOf } from '../read/spell.js';
import { allocate, requireModest } from './allocate.js';
import { capture, prepare, startStream } from './capture.js';
import { measure } from './measure.js';
import { makeStill, requireConvertible } from './still.js';

function captureTypeOf(device: Device, key: string, path: string): number {
  const node = device.nodes[key];
  const deviceCaps = node?.description.deviceCaps ?? 0;
  if (node?.capture && hasFlag(deviceCaps, Capability.STREAMING) && !isMemoryToMemory(deviceCaps)) {
    return node.capture.bufferType;
  }
  throw new Refusal('NOT_SUPPORTED', `${path} captures nothing by itself. Probe a capture node.`);
}

async function stream(node: KernelNode, format: Format, request: ProbeRequest): Promise<Answer> {
  const { type } = format;
  const allocation = await allocate(node, format, request.bufferSets);
  const indexes = allocation.bufferSets.flatMap(({ buffers }) => buffers.map(({ index }) => index));
  const prepared = await prepare(node, type, indexes);
  await startStream(node, type, indexes);
  const { frames, failure } = await capture(node, type, request.frames);
  const result = { format: videoFormatOf(format), ...allocation, prepared, ...measure(frames) };
  const last = frames.at(-1);
  const planes = request.still && last && !failure ? await node.copyBuffer(last) : null;
  await node.streamOff(type);
  const outcome = { errors: failure ? [failure.userError] : [], probe: result };
  if (!planes) return { outcome };
  try {
    return { outcome, transient: { still: await makeStill(result.format, planes) } };
  } catch (error) {
    return { outcome: { ...outcome, errors: [explain(error)] } };
  }
}

/** Streams a few frames on a descriptor of its own. Closing that frees the buffers and the queue, come what may. */
export async function probe(
  reader: DeviceReader,
  device: Device,
  request: ProbeRequest,
  dryRun: boolean,
): Promise<Answer> {
  const { path } = usableNode(reader, request.interface).handle;
  const type = captureTypeOf(device, request.interface, path);
  await requireUnlocked(reader);
  const node = await reader.lane.open(path);
  try {
    const format = await node.getFormat(type);
    requireModest(request.bufferSets, format);
    if (request.still) requireConvertible(videoFormatOf(format));
    return dryRun ? { outcome: { errors: [] } } : await stream(node, format, request);
  } finally {
    await node.close();
  }
}
