import { SelectionTarget } from '../../../native/constants.js';
import type {
  Format,
  FormatDescription,
  Fraction,
  FrameIntervals,
  FrameSizes,
  PixelFormat,
  Rect,
  StreamParameters,
} from '../../../native/structs/video.js';
import type { FormatOffer, QueueModel } from '../description.js';
import { queueOf, refuseWhileAllocated, videoOf } from './connectors.js';
import { exactly, fitInside, nearest, nearestSize, wholeOf, type Size } from './geometry.js';
import type { DeviceNode } from './hardware.js';
import { hasForeignStream } from './pipeline.js';
import { refuse } from './refusal.js';

const CAP_TIMEPERFRAME = 0x1000;

export const seconds = ({ numerator, denominator }: Fraction): number => numerator / denominator;

export const offerOf = (queue: QueueModel, pixelFormat: number): FormatOffer | undefined =>
  queue.offers.find((offer) => offer.description.pixelFormat === pixelFormat);

export function planesOf(
  { lineBits, imageBits }: FormatOffer,
  { width, height }: Size,
): PixelFormat['planes'] {
  const bytesPerLine = Math.ceil((width * lineBits) / 8);
  return [{ bytesPerLine, sizeImage: Math.ceil((width * height * imageBits) / 8) }];
}

export function enumFormats(node: DeviceNode, type: number): FormatDescription[] {
  if (!videoOf(node).queues.some((queue) => queue.format.type === type)) return [];
  return queueOf(node, type).model.offers.map((offer) => offer.description);
}

function offeredSizes(node: DeviceNode, pixelFormat: number): FormatOffer['sizes'] {
  const offers = videoOf(node).queues.map(({ format }) =>
    offerOf(queueOf(node, format.type).model, pixelFormat),
  );
  return offers.find(Boolean)?.sizes ?? [];
}

export const enumFrameSizes = (node: DeviceNode, pixelFormat: number): FrameSizes[] =>
  offeredSizes(node, pixelFormat).map(({ size }) => size);

export function enumFrameIntervals(node: DeviceNode, pixelFormat: number, asked: Size): FrameIntervals[] {
  const holds = (size: FrameSizes): boolean => {
    const closest = nearestSize([rangeOf(size)], asked);
    return closest?.width === asked.width && closest.height === asked.height;
  };
  return [...(offeredSizes(node, pixelFormat).find(({ size }) => holds(size))?.intervals ?? [])];
}

const rangeOf = (size: FrameSizes): ReturnType<typeof exactly> =>
  size.kind === 'discrete' ? exactly(size) : size;

export function getFormat(node: DeviceNode, type: number): Format {
  const { model, key } = queueOf(node, type);
  return node.device.get('format', key) ?? model.format;
}

export function tryFormat(node: DeviceNode, asked: Format): Format {
  const { model } = queueOf(node, asked.type);
  const present = getFormat(node, asked.type);
  const offer = offerOf(model, asked.pixelFormat) ?? offerOf(model, model.format.pixelFormat);
  if (present.kind !== 'pixel' || asked.kind !== 'pixel' || !offer) return present;
  const ranges = offer.sizes.map(({ size }) => rangeOf(size));
  const { width, height } = nearestSize(ranges, asked) ?? present;
  const { pixelFormat } = offer.description;
  return { ...present, pixelFormat, width, height, planes: planesOf(offer, { width, height }) };
}

export function setFormat(node: DeviceNode, asked: Format): Format {
  const format = tryFormat(node, asked);
  refuseWhileAllocated(node);
  const { model, key } = queueOf(node, format.type);
  node.device.set('format', key, format);
  if (model.interval) setParameters(node, format.type, getParameters(node, format.type).timePerFrame);
  if (model.selections?.[SelectionTarget.COMPOSE] && format.kind === 'pixel') {
    node.device.set('selection', `${key} ${SelectionTarget.COMPOSE}`, wholeOf(format));
  }
  return format;
}

export function getParameters(node: DeviceNode, type: number): StreamParameters {
  const { model, key } = queueOf(node, type);
  const timePerFrame = node.device.get('interval', key) ?? model.interval ?? refuse('ENOTTY');
  return { capability: CAP_TIMEPERFRAME, timePerFrame };
}

export function setParameters(node: DeviceNode, type: number, asked: Fraction): StreamParameters {
  const present = getParameters(node, type);
  if (node.queue?.stream || hasForeignStream(node)) refuse('EBUSY');
  const format = getFormat(node, type);
  const offered = format.kind === 'pixel' ? enumFrameIntervals(node, format.pixelFormat, format) : [];
  const intervals = offered.map((each) => (each.kind === 'discrete' ? each.interval : each.min));
  const timePerFrame = nearest(intervals, (each) => Math.abs(seconds(each) - seconds(asked)));
  node.device.set('interval', queueOf(node, type).key, timePerFrame ?? present.timePerFrame);
  return getParameters(node, type);
}

export function getSelection(node: DeviceNode, type: number, target: number): Rect {
  const { model, key } = queueOf(node, type);
  const initial = (model.selections ?? refuse('ENOTTY'))[target] ?? refuse('EINVAL');
  return node.device.get('selection', `${key} ${target}`) ?? initial;
}

export function setSelection(node: DeviceNode, type: number, target: number, asked: Rect): Rect {
  getSelection(node, type, target);
  if (target !== SelectionTarget.CROP && target !== SelectionTarget.COMPOSE) refuse('EINVAL');
  const bounds =
    target === SelectionTarget.CROP ? SelectionTarget.CROP_BOUNDS : SelectionTarget.COMPOSE_BOUNDS;
  const rect = fitInside(asked, getSelection(node, type, bounds));
  node.device.set('selection', `${queueOf(node, type).key} ${target}`, rect);
  return rect;
}

/** Makes every rectangle the whole of a source of another size. */
export function resetSelections(node: DeviceNode, type: number, size: Size): void {
  const { model, key } = queueOf(node, type);
  for (const target of Object.keys(model.selections ?? {}))
    node.device.set('selection', `${key} ${target}`, wholeOf(size));
}
