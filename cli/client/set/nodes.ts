import { didYouMean } from '../../../core/text/near-names.js';
import { Api } from '../api/api.js';
import { type ControlValueInput, ControlsSetDocument, InputSelectDocument } from '../generated/graphql.js';
import { choose, type Kind } from '../naming/choose.js';
import { chooseNode, nodeKind, type NodePart, partsOf } from '../naming/parts.js';
import { guardsOf, reportSteps, type WriteFlags } from './outcome.js';

/** The gateway reads numbers, booleans and menu labels from text. Only lists and payloads are JSON. */
function toValue(assignment: string): ControlValueInput {
  const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
  if (name === undefined)
    throw new Error(`"${assignment}" sets nothing. Give NAME=VALUE, as in brightness=140.`);
  try {
    return { name, value: /^[[{]/.test(value) ? JSON.parse(value) : value };
  } catch {
    return { name, value };
  }
}

export async function setControls(device: string, assignments: string[], flags: WriteFlags): Promise<void> {
  const api = new Api(flags);
  const values = assignments.map(toValue);
  const { interfaces } = await partsOf(api, device);
  const known = interfaces.flatMap(({ controls }) => controls.map(({ name }) => name));
  const unknown = values.find(({ name }) => !known.includes(name));
  if (unknown) {
    const hint = didYouMean(unknown.name, known) || ' `mediafleet show --all` lists them.';
    throw new Error(`No control is named "${unknown.name}".${hint}`);
  }
  const nodes = interfaces.filter(({ controls }) =>
    values.every(({ name }) => controls.some((control) => control.name === name)),
  );
  const node = chooseNode(nodeKind('node with all of these controls'), nodes, device, flags.on);
  const input = { ...guardsOf(flags), interfaceId: node.id, values };
  await reportSteps((await api.query(ControlsSetDocument, { input })).controlsSet, flags);
}

const INPUT: Kind<NodePart['inputs'][number]> = {
  noun: 'input',
  names: ({ name }) => [name],
  row: ({ index, name }) => [index, name],
};

export async function selectInput(device: string, wanted: string, flags: WriteFlags): Promise<void> {
  const api = new Api(flags);
  const withInputs = (await partsOf(api, device)).interfaces.filter(({ inputs }) => inputs.length > 0);
  const node = chooseNode(nodeKind('node with inputs'), withInputs, device, flags.on);
  const index = /^\d{1,9}$/.test(wanted) ? Number(wanted) : choose(INPUT, node.inputs, wanted).index;
  const input = { ...guardsOf(flags), interfaceId: node.id, index };
  await reportSteps((await api.query(InputSelectDocument, { input })).inputSelect, flags);
}
