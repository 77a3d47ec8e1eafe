import { BufferType, CapabilityFlag, SelectionTarget } from '../../../native/constants.js';
import type { KernelNode } from '../../../native/node.js';
import type { Format, FormatDescription, Rect } from '../../../native/structs/video.js';
import type { FormatOffer, QueueModel } from '../description.js';
import { attempt, mapInTurn } from './attempt.js';

/** The queues as the selected input or output has them. */
export async function recordQueues(node: KernelNode, deviceCaps: number): Promise<QueueModel[]> {
  const names = Object.keys(BufferType) as (keyof typeof BufferType)[];
  const types = names.filter((name) => deviceCaps & CapabilityFlag[name]).map((name) => BufferType[name]);
  return (await mapInTurn(types, (type) => recordQueue(node, type))).flatMap((queue) => queue ?? []);
}

async function recordQueue(node: KernelNode, type: number): Promise<QueueModel | undefined> {
  const format = await attempt(node.getFormat(type));
  if (!format) return undefined;
  const descriptions = (await attempt(node.enumFormats(type))) ?? [];
  const selections: Record<number, Rect> = {};
  for (const target of Object.values(SelectionTarget)) {
    const rect = await attempt(node.getSelection(type, target));
    if (rect) selections[target] = rect;
  }
  return {
    format,
    offers: await mapInTurn(descriptions, (description) => recordOffer(node, format, description)),
    interval: (await attempt(node.getParameters(type)))?.timePerFrame,
    selections: Object.keys(selections).length > 0 ? selections : undefined,
  };
}

async function recordOffer(
  node: KernelNode,
  present: Format,
  description: FormatDescription,
): Promise<FormatOffer> {
  if (present.kind !== 'pixel') return { description, sizes: [], lineBits: 0, imageBits: 0 };
  const { pixelFormat } = description;
  const sizes = await mapInTurn((await attempt(node.enumFrameSizes(pixelFormat))) ?? [], async (size) => {
    const [width, height] =
      size.kind === 'discrete' ? [size.width, size.height] : [present.width, present.height];
    return { size, intervals: (await attempt(node.enumFrameIntervals(pixelFormat, width, height))) ?? [] };
  });
  const planes = [{ bytesPerLine: 0, sizeImage: 0 }];
  const tried = await attempt(node.tryFormat({ ...present, pixelFormat, planes }));
  const { width, height, planes: granted } = tried?.kind === 'pixel' ? tried : present;
  const { bytesPerLine = 0, sizeImage = 0 } = granted[0] ?? {};
  return {
    description,
    sizes,
    lineBits: (bytesPerLine * 8) / width,
    imageBits: (sizeImage * 8) / (width * height),
  };
}
