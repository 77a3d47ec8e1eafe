import { z } from 'zod';
import { text } from './primitives.js';

const PRINTABLE = /^[^\p{Cc}\p{Cs}]*$/u;

export const plainName = z
  .string()
  .trim()
  .min(1, 'must not be empty')
  .max(128, 'must be at most 128 characters long')
  .regex(PRINTABLE, 'must not hold control characters');

export const MAX_LABELS = 64;

export const labels = z
  .record(
    z.string().regex(/^[A-Za-z0-9][\w./-]{0,62}$/),
    z.string().max(256).regex(PRINTABLE, 'must not hold control characters'),
    { error: 'label names start with a letter or digit and hold up to 63 letters, digits and _ . / -' },
  )
  .refine((value) => Object.keys(value).length <= MAX_LABELS, `at most ${MAX_LABELS} labels are allowed`);
export type Labels = z.infer<typeof labels>;

/** What an agent says of its host. */
export const hostDescription = z.object({
  name: plainName,
  labels,
  kernel: text,
  architecture: text,
  agentVersion: text,
  simulated: z.boolean(),
  readOnly: z.boolean(),
  allowsStills: z.boolean(),
});
export type HostDescription = z.infer<typeof hostDescription>;

export const hasLabels = (actual: Labels, wanted: Labels): boolean =>
  Object.entries(wanted).every(([name, value]) => actual[name] === value);
