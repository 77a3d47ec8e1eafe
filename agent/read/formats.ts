import type { PadState, Queue } from '../../core/model/formats.js';
import type { Fraction, Rectangle } from '../../core/model/primitives.js';
import { SelectionTarget } from '../../core/vocabulary/video.js';
import type { Rect } from '../../native/structs/video.js';
import type { Inquiry } from './inquiry.js';
import { carriesVideo } from './queues.js';
import { padFormatOf, rectangleOf, videoFormatOf } from './spell.js';

async function readSelections(
  ask: Inquiry,
  get: (target: number) => Promise<Rect>,
): Promise<Record<string, Rectangle>> {
  const selections: Record<string, Rectangle> = {};
  for (const [name, target] of Object.entries(SelectionTarget)) {
    const rect = await ask.orNull(get(target));
    if (rect) selections[name] = rectangleOf(rect);
  }
  return selections;
}

/** Drivers that have no interval leave it zeroed. */
const meaningful = (interval: Fraction | null | undefined): Fraction | null =>
  interval && interval.numerator > 0 && interval.denominator > 0 ? interval : null;

export async function readQueue(ask: Inquiry, bufferType: number | null): Promise<Queue | null> {
  if (bufferType === null) return null;
  const { node } = ask;
  const format = await ask.orNull(node.getFormat(bufferType));
  const parameters = await ask.orNull(node.getParameters(bufferType));
  return {
    bufferType,
    format: format && videoFormatOf(format),
    interval: meaningful(parameters?.timePerFrame),
    selections: carriesVideo(bufferType)
      ? await readSelections(ask, (target) => node.getSelection(bufferType, target))
      : {},
  };
}

/** Null for a pad that says nothing of itself. */
export async function readPad(ask: Inquiry, pad: number): Promise<PadState | null> {
  const { node } = ask;
  const format = await ask.orNull(node.getPadFormat(pad));
  const interval = meaningful(await ask.orNull(node.getPadInterval(pad)));
  const selections = await readSelections(ask, (target) => node.getPadSelection(pad, target));
  if (!format && !interval && Object.keys(selections).length === 0) return null;
  return { format: format && padFormatOf(format), interval, selections };
}
