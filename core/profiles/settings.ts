import { z } from 'zod';
import { parseEdid } from '../edid/parse.js';
import { count, i32, text } from '../model/primitives.js';
import { wordFault } from '../steps/format-words.js';
import { isTimingsName } from '../timings/lookup.js';

// What a profile can state of one pad, queue or connector. Values stay as they were written.

export const FOLLOW = 'follow';
export const NO_EDID = 'none';

const checkedBy = (fault: (value: string) => string | null) => (value: string, context: z.RefinementCtx) => {
  const message = fault(value);
  if (message !== null) context.addIssue({ code: 'custom', message });
};

const word = (property: string, example: string): z.ZodString =>
  text.superRefine(checkedBy((value) => wordFault(property, value))).describe(`Such as ${example}.`);

const size = count.min(1);

const picture = {
  width: size,
  height: size,
  field: word('field', 'none or alternate'),
  colorspace: word('colorspace', 'srgb or rec709'),
  transferFunction: word('transferFunction', 'srgb or "709"'),
  ycbcrEncoding: word('ycbcrEncoding', '"601" or "709"'),
  quantization: word('quantization', 'full-range or lim-range'),
};

const rectangle = z
  .strictObject({ left: i32, top: i32, width: count, height: count })
  .meta({ id: 'rectangle' });

const stream = {
  interval: z
    .string()
    .regex(/^[1-9]\d{0,8}\/[1-9]\d{0,8}$/, 'must be a fraction of a second, such as 1/30')
    .describe('Seconds from frame to frame, such as 1/30.'),
  crop: rectangle,
  compose: rectangle,
};

const customTimings = z.strictObject({
  width: size,
  height: size.describe('Of the frame, also when interlaced.'),
  interlaced: z.boolean().optional(),
  pixelClock: z.int().min(1).describe('In hertz.'),
  polarities: count
    .max(3)
    .optional()
    .describe('1 for a positive vertical sync, plus 2 for a positive horizontal one.'),
  hFrontPorch: count,
  hSync: count,
  hBackPorch: count,
  vFrontPorch: count,
  vSync: count,
  vBackPorch: count,
  ilVFrontPorch: count.optional(),
  ilVSync: count.optional(),
  ilVBackPorch: count.optional(),
});
export type CustomTimings = z.infer<typeof customTimings>;

const timingsFault = (value: string): string | null =>
  value === FOLLOW || isTimingsName(value) ? null : `must be "${FOLLOW}" or a name such as 1920x1080p60`;

function edidFault(value: string): string | null {
  const result = value === NO_EDID ? null : parseEdid(value);
  return result && 'code' in result ? result.message : null;
}

const port = {
  edid: z.string().superRefine(checkedBy(edidFault)).describe(`In hex, or "${NO_EDID}" to clear it.`),
  timings: z.union([text.superRefine(checkedBy(timingsFault)), customTimings]).meta({
    id: 'timings',
    description: `A name such as 1920x1080p60, every field, or "${FOLLOW}" for the signal's.`,
  }),
};

export const portSettings = z.strictObject(port).partial().meta({ id: 'port' });
export type PortSettings = z.infer<typeof portSettings>;

const padFormat = z.strictObject({ code: word('code', 'UYVY8_1X16'), ...picture }).partial();
export const padSettings = z.strictObject({ format: padFormat, ...stream, ...port }).partial();
export type PadSettings = z.infer<typeof padSettings>;

const videoFormat = z.strictObject({ pixelFormat: word('pixelFormat', 'UYVY'), ...picture }).partial();
export const queueSettings = z
  .strictObject({ format: videoFormat, ...stream })
  .partial()
  .meta({ id: 'queue' });
export type QueueSettings = z.infer<typeof queueSettings>;
