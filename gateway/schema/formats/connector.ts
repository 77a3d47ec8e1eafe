import type { Connector } from '../../../core/model/formats.js';
import { ConnectorCapability, InputStatus, InputType, OutputType } from '../../../core/vocabulary/video.js';
import { builder, type Fields } from '../builder.js';
import { needs } from '../common/access.js';
import { flagList, type KernelEnum, kernelEnum, rawBits } from '../common/enums.js';
import { DvPortRef, portsOf } from '../dv/port.js';
import type { InterfacePart } from '../graph/parts.js';

type NodeConnector = Connector & { node: InterfacePart; selected: boolean };

const inputTypes = kernelEnum('InputType', 'The kind of an input.', 'V4L2_INPUT_TYPE_', InputType);
const outputTypes = kernelEnum('OutputType', 'The kind of an output.', 'V4L2_OUTPUT_TYPE_', OutputType);
const inputStatuses = kernelEnum('InputStatus', 'A condition of an input.', 'V4L2_IN_ST_', InputStatus);
const capabilities = kernelEnum(
  'ConnectorCapability',
  'What an input or output can do.',
  'V4L2_IN_CAP_',
  ConnectorCapability,
);

const connectorFields = (t: Fields<NodeConnector>, kind: 'INPUT' | 'OUTPUT', types: KernelEnum<string>) => ({
  index: t.exposeInt('index', { description: 'Its number on the node.' }),
  name: t.exposeString('name', { description: 'Its name, such as "HDMI 0".' }),
  selected: t.exposeBoolean('selected', { description: 'Whether it is the one in use.' }),
  type: t.field({
    type: types.ref,
    nullable: true,
    description: 'Its kind. Null where the number has no name.',
    resolve: ({ type }) => types.nameOf(type),
  }),
  rawType: t.expose('type', { type: 'BigInt', description: '`type` as the kernel gives it.' }),
  capabilities: flagList(t, capabilities, 'What it can do.', (connector) => connector.capabilities),
  rawCapabilities: rawBits(t, 'capabilities', (connector) => connector.capabilities),
  dvPort: t.field({
    type: DvPortRef,
    nullable: true,
    description: 'Its digital video side, if it has one.',
    resolve: ({ node, index }) =>
      portsOf(node.view).find(
        ({ value }) => value.interface === node.key && value.kind === kind && value.index === index,
      ),
  }),
});

export const InputRef = builder.objectRef<NodeConnector>('VideoInput');

InputRef.implement({
  description: 'An input of a video node.',
  extensions: needs('VIEWER'),
  fields: (t) => ({
    ...connectorFields(t, 'INPUT', inputTypes),
    status: flagList(
      t,
      inputStatuses,
      'Its conditions. Empty unless it is selected.',
      ({ status }) => status,
    ),
    rawStatus: rawBits(t, 'status', ({ status }) => status),
  }),
});

export const OutputRef = builder.objectRef<NodeConnector>('VideoOutput');

OutputRef.implement({
  description: 'An output of a video node.',
  extensions: needs('VIEWER'),
  fields: (t) => connectorFields(t, 'OUTPUT', outputTypes),
});

export function connectorsOf(node: InterfacePart, side: 'inputs' | 'outputs'): NodeConnector[] {
  const state = node.view.device.nodes[node.key];
  if (!state) return [];
  const selected = side === 'inputs' ? state.selectedInput : state.selectedOutput;
  return state[side].map((connector) => ({ ...connector, node, selected: connector.index === selected }));
}
