import { z } from 'zod';
import { controlValue } from '../model/controls.js';
import { labels, plainName } from '../model/host.js';
import { count, sentence, text } from '../model/primitives.js';
import { padSettings, portSettings, queueSettings } from './settings.js';

const MAX_ITEMS = 1024;

const pattern = text.min(1);

const bounded = <Value extends z.ZodType>(key: z.ZodString, value: Value): z.ZodRecord<z.ZodString, Value> =>
  z
    .record(key, value)
    .refine((items) => Object.keys(items).length <= MAX_ITEMS, `holds at most ${MAX_ITEMS} entries`);

const index = z.string().regex(/^(0|[1-9]\d{0,3})$/, 'must be an index, such as 0');

const selector = z
  .strictObject({
    labels: labels.describe('The host must have all of these.'),
    driver: pattern,
    model: pattern,
    port: pattern.describe("The device's physical path or its bus info."),
  })
  .partial()
  .refine(
    ({ labels: wanted = {}, ...rest }) => Object.keys({ ...wanted, ...rest }).length > 0,
    'needs labels, a driver, a model or a port; driver: "*" selects every device',
  );

const padName = z
  .string()
  .max(300)
  .regex(/^[\s\S]+:\d{1,4}$/, 'must be an entity and a pad index, such as "csi2:0"')
  .describe('An entity and a pad index, such as "csi2:0".');

const link = z.strictObject({
  from: padName,
  to: padName,
  enabled: z
    .boolean()
    .optional()
    .describe('True by default. Enabling a link disables the others into its sink.'),
});
export type LinkSettings = z.infer<typeof link>;

const connector = z.union([count, text]);

const entity = z
  .strictObject({
    input: connector.describe('The input to select, by index or name.'),
    output: connector.describe('The output to select, by index or name.'),
    inputs: bounded(index, portSettings).describe("A video node's DV inputs, by index."),
    outputs: bounded(index, portSettings).describe("A video node's DV outputs, by index."),
    pads: bounded(index, padSettings).describe("A sub-device's pads, by index."),
    captureQueue: queueSettings,
    outputQueue: queueSettings,
    controls: bounded(pattern, controlValue).describe(
      'By their v4l2-ctl names. Menu items may be given by label.',
    ),
  })
  .partial();
export type EntitySettings = z.infer<typeof entity>;

/** The desired state of the devices that it selects. What it does not state is left alone. */
export const profile = z
  .strictObject({
    $schema: z.string().max(1024).optional(),
    name: plainName,
    description: sentence.optional(),
    select: selector.describe('A device must match everything stated. * stands for any text.'),
    links: z.array(link).max(MAX_ITEMS).optional(),
    entities: bounded(pattern, entity)
      .optional()
      .describe(
        'By name. * stands for any text, such as a bus number, and #2 picks the second of several matches.',
      ),
  })
  .meta({ title: 'mediafleet profile' });
export type Profile = z.infer<typeof profile>;
