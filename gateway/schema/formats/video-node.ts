import type { NodeState } from '../../../core/model/formats.js';
import { Capability } from '../../../core/vocabulary/video.js';
import { builder, type Fields } from '../builder.js';
import { needs } from '../common/access.js';
import { flagList, kernelEnum, rawBits } from '../common/enums.js';
import type { InterfacePart } from '../graph/parts.js';
import { connectorsOf, InputRef, OutputRef } from './connector.js';
import { VideoFormatRef } from './format.js';
import { queueOf, QueueRef } from './queue.js';

const capabilities = kernelEnum('Capability', 'What a V4L2 device or node can do.', 'V4L2_CAP_', Capability);

const NodeInfoRef = builder.objectRef<NodeState['description']>('NodeInfo').implement({
  description: 'What a node answers to VIDIOC_QUERYCAP.',
  extensions: needs('VIEWER'),
  fields: (t) => ({
    driver: t.exposeString('driver', { description: 'The name of the driver.' }),
    card: t.exposeString('card', { description: 'The name of the hardware.' }),
    busInfo: t.exposeString('busInfo', { description: 'Where it sits.' }),
    capabilities: flagList(t, capabilities, 'What the whole device can do.', (info) => info.capabilities),
    rawCapabilities: rawBits(t, 'capabilities', (info) => info.capabilities),
    deviceCaps: flagList(t, capabilities, 'What this node can do.', (info) => info.deviceCaps),
    rawDeviceCaps: rawBits(t, 'deviceCaps', (info) => info.deviceCaps),
  }),
});

const stateOf = ({ view, key }: InterfacePart): NodeState | undefined => view.device.nodes[key];

/** The fields of an Interface that are null or empty on a sub-device. */
export const videoNodeFields = (t: Fields<InterfacePart>) => ({
  info: t.field({
    type: NodeInfoRef,
    nullable: true,
    description: 'What it says of itself. Null on a sub-device, and in dumps.',
    resolve: (node) => stateOf(node)?.description,
  }),
  inputs: t.field({
    type: [InputRef],
    description: 'Its inputs.',
    resolve: (node) => connectorsOf(node, 'inputs'),
  }),
  outputs: t.field({
    type: [OutputRef],
    description: 'Its outputs.',
    resolve: (node) => connectorsOf(node, 'outputs'),
  }),
  selectedInput: t.field({
    type: InputRef,
    nullable: true,
    description: 'The input in use.',
    resolve: (node) => connectorsOf(node, 'inputs').find(({ selected }) => selected),
  }),
  selectedOutput: t.field({
    type: OutputRef,
    nullable: true,
    description: 'The output in use.',
    resolve: (node) => connectorsOf(node, 'outputs').find(({ selected }) => selected),
  }),
  captureQueue: t.field({
    type: QueueRef,
    nullable: true,
    description: 'Its capture side. Null if it captures nothing.',
    resolve: (node) => queueOf(node, 'capture'),
  }),
  outputQueue: t.field({
    type: QueueRef,
    nullable: true,
    description: 'Its output side. Null if it takes no frames.',
    resolve: (node) => queueOf(node, 'output'),
  }),
  format: t.field({
    type: VideoFormatRef,
    nullable: true,
    description: 'The format of its capture side or, where it has none, of its output side.',
    resolve: (node) => (stateOf(node)?.capture ?? stateOf(node)?.output)?.format,
  }),
});
