import { padKey } from '../identity/keys.js';
import type { Device } from '../model/device.js';
import { padByKey } from '../model/navigate.js';
import { isSinkPad } from '../pipeline/walk.js';
import { canonicalWord } from '../steps/format-words.js';
import type { Step, UserError } from '../steps/step.js';
import { padSteps, queueSteps, type StreamSettings } from '../steps/stream-steps.js';
import type { Part } from './parts.js';
import type { EntitySettings } from './schema.js';
import type { QueueSettings } from './settings.js';

type Wish = Step | UserError;

function streamSettings<Format extends object>({
  format,
  interval,
  crop,
  compose,
}: Omit<QueueSettings, 'format'> & { format?: Format }): StreamSettings<Format> {
  const [numerator = 0, denominator = 0] = interval?.split('/').map(Number) ?? [];
  const spelled = Object.entries(format ?? {}).map(([property, value]) => [
    property,
    typeof value === 'string' ? canonicalWord(property, value) : value,
  ]);
  return {
    format: format && (Object.fromEntries(spelled) as Format),
    interval: { numerator, denominator },
    selections: { crop, compose },
  };
}

function padWishes(device: Device, part: Part, { pads = {} }: EntitySettings): Wish[] {
  return Object.entries(pads)
    .map(([index, settings]) => ({ pad: { entity: part.key, index: Number(index) }, settings }))
    .map((item) => ({ ...item, isSink: isSinkPad(device.graph, item.pad) }))
    .sort((a, b) => Number(b.isSink) - Number(a.isSink))
    .flatMap(({ pad, settings, isSink }): Wish[] => {
      const steps = padSteps(padKey(pad), streamSettings(settings), isSink);
      if (steps.length === 0 || padByKey(device.graph, padKey(pad))) return steps;
      return [{ code: 'NOT_FOUND', message: `"${part.name}" has no pad ${pad.index}.` }];
    });
}

function queueWishes(part: Part, settings: EntitySettings): Wish[] {
  return (['output', 'capture'] as const).flatMap((queue): Wish[] => {
    const stated = settings[`${queue}Queue`];
    if (!stated) return [];
    if (part.interface === null) return [{ code: 'NOT_FOUND', message: `"${part.name}" has no video node.` }];
    return queueSteps({ interface: part.interface, queue }, streamSettings(stated));
  });
}

/** Sink pads, source pads, then the node's queues. */
export const formatWishes = (device: Device, part: Part, settings: EntitySettings): Wish[] => [
  ...padWishes(device, part, settings),
  ...queueWishes(part, settings),
];
