import { z } from 'zod';
import { controlValue } from '../model/controls.js';
import { dvTimings, edidHex } from '../model/dv.js';
import { padFormat, queueName, videoFormat } from '../model/formats.js';
import { count, fraction, key, keyed, rectangle, sentence, text } from '../model/primitives.js';

const target = z.enum(['crop', 'compose']);
const queue = { interface: key, queue: queueName };

/** One write to a device. Mutations, fixes and profiles are all lists of these. What a format omits stays. */
export const step = z.discriminatedUnion('type', [
  z.object({ type: z.literal('link'), link: key, enabled: z.boolean() }),
  z.object({ type: z.literal('padFormat'), pad: key, format: padFormat.partial() }),
  z.object({ type: z.literal('padInterval'), pad: key, interval: fraction }),
  z.object({ type: z.literal('padSelection'), pad: key, target, rectangle }),
  z.object({
    type: z.literal('videoFormat'),
    ...queue,
    format: videoFormat.omit({ planes: true }).partial(),
  }),
  z.object({ type: z.literal('videoInterval'), ...queue, interval: fraction }),
  z.object({ type: z.literal('videoSelection'), ...queue, target, rectangle }),
  z.object({ type: z.literal('input'), interface: key, index: count }),
  z.object({ type: z.literal('output'), interface: key, index: count }),
  z.object({ type: z.literal('dvTimings'), port: key, timings: z.union([z.literal('detected'), dvTimings]) }),
  /** An empty `hex` clears the EDID. */
  z.object({ type: z.literal('edid'), port: key, hex: edidHex }),
  z.object({ type: z.literal('controls'), interface: key, values: keyed(controlValue) }),
]);
export type Step = z.infer<typeof step>;
export type StepOf<Type extends Step['type']> = Extract<Step, { type: Type }>;

export const MAX_STEPS = 4096;

/** Something that a user can mend. `message` says how. */
export const userError = z.object({ code: text, message: sentence, errno: text.optional() });
export type UserError = z.infer<typeof userError>;

export const stepStatus = z.enum([
  'APPLIED',
  /** It was already in place, so nothing was written. */
  'UNCHANGED',
  /** A dry run would have written it. */
  'PLANNED',
  'FAILED',
  /** It was applied, and undone when a later step failed. */
  'RESTORED',
  'NOT_RESTORED',
  'NOT_RUN',
]);
export type StepStatus = z.infer<typeof stepStatus>;

export const stepResult = z.object({
  description: sentence,
  status: stepStatus,
  /** Where the driver clamped, rounded or replaced what was asked. `subject` is a control or field name. */
  adjustments: z.array(z.object({ subject: text, requested: z.json(), applied: z.json() })).max(1024),
});
export type StepResult = z.infer<typeof stepResult>;
