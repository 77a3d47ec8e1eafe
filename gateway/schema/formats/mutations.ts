import type { QueueName } from '../../../core/model/formats.js';
import type { InputFields } from '../builder.js';
import { deviceMutation } from '../commands/device-mutation.js';
import { INTERFACE, PAD } from '../commands/targets.js';
import type { InterfacePart } from '../graph/parts.js';
import { intervalInput, pictureInput, selectionInput, statedFormat } from './inputs.js';
import { QueueDirection, queueOf } from './queue.js';

deviceMutation('padFormatSet', {
  description: "Sets the format of a sub-device's pad. What is left out stays.",
  target: PAD,
  input: (t) => ({
    code: t.string({ description: 'The media bus code: `RGB888_1X24`.' }),
    ...pictureInput(t),
  }),
  steps: ({ key }, input) => [{ type: 'padFormat', pad: key, format: statedFormat(input) }],
});

deviceMutation('padIntervalSet', {
  description: "Sets the frame interval of a sub-device's pad.",
  target: PAD,
  input: intervalInput,
  steps: ({ key }, { interval }) => [{ type: 'padInterval', pad: key, interval }],
});

deviceMutation('padSelectionSet', {
  description: "Sets the crop or compose rectangle of a sub-device's pad.",
  target: PAD,
  input: selectionInput,
  steps: ({ key }, { target, rectangle }) => [{ type: 'padSelection', pad: key, target, rectangle }],
});

const queueInput = (t: InputFields) => ({
  direction: t.field({
    type: QueueDirection,
    description: 'Which side of the node. By default CAPTURE, if it has that.',
  }),
});

const queueAt = (
  node: InterfacePart,
  direction?: QueueName | null,
): { interface: string; queue: QueueName } => ({
  interface: node.key,
  queue: direction ?? (queueOf(node, 'capture') ?? queueOf(node, 'output'))?.name ?? 'capture',
});

deviceMutation('videoFormatSet', {
  description: 'Sets the format of a video node. What is left out stays.',
  target: INTERFACE,
  input: (t) => ({
    ...queueInput(t),
    pixelFormat: t.string({ description: 'The four-character code: `YUYV`.' }),
    ...pictureInput(t),
  }),
  steps: (node, input) => [
    { type: 'videoFormat', ...queueAt(node, input.direction), format: statedFormat(input) },
  ],
});

deviceMutation('videoIntervalSet', {
  description: 'Sets the frame interval of a video node.',
  target: INTERFACE,
  input: (t) => ({ ...queueInput(t), ...intervalInput(t) }),
  steps: (node, { direction, interval }) => [
    { type: 'videoInterval', ...queueAt(node, direction), interval },
  ],
});

deviceMutation('videoSelectionSet', {
  description: 'Sets the crop or compose rectangle of a video node.',
  target: INTERFACE,
  input: (t) => ({ ...queueInput(t), ...selectionInput(t) }),
  steps: (node, { direction, target, rectangle }) => [
    { type: 'videoSelection', ...queueAt(node, direction), target, rectangle },
  ],
});

for (const type of ['input', 'output'] as const) {
  deviceMutation(`${type}Select`, {
    description: `Selects an ${type} of a video node.`,
    target: INTERFACE,
    input: (t) => ({ index: t.int({ required: true, description: `The number of the ${type}.` }) }),
    steps: ({ key }, { index }) => [{ type, interface: key, index }],
  });
}
