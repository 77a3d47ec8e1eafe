import { padKey } from '../identity/keys.js';
import type { Device } from '../model/device.js';
import type { PadState, QueueName } from '../model/formats.js';
import { isSink } from '../model/graph.js';
import { type Fraction, own, type Rectangle } from '../model/primitives.js';
import type { Step } from './step.js';
import { queueOf } from './targets.js';

// The steps that put parts of a device into their present state, in the order in which drivers propagate.

type Settings = Pick<PadState, 'interval' | 'selections'>;

const writableSelections = ({
  selections,
}: Settings): { target: 'crop' | 'compose'; rectangle: Rectangle }[] =>
  (['crop', 'compose'] as const).flatMap((target) => {
    const rectangle = selections[target];
    return rectangle ? [{ target, rectangle }] : [];
  });

const writableInterval = ({ interval }: Settings): { interval: Fraction }[] =>
  interval?.numerator && interval.denominator ? [{ interval }] : [];

/** A sink's format resets its selections, whereas a source's selections decide its size. */
function padSteps(pad: string, state: PadState, sink: boolean): Step[] {
  const format: Step[] = state.format ? [{ type: 'padFormat', pad, format: state.format }] : [];
  const selections = writableSelections(state).map((selection): Step => ({
    type: 'padSelection',
    pad,
    ...selection,
  }));
  const interval = writableInterval(state).map((setting): Step => ({ type: 'padInterval', pad, ...setting }));
  return sink ? [...format, ...selections, ...interval] : [...selections, ...format, ...interval];
}

export function entityFormatSteps(device: Device, entity: string): Step[] {
  const pads = own(device.graph.entities, entity)?.pads ?? [];
  return pads
    .toSorted((a, b) => Number(isSink(b)) - Number(isSink(a)))
    .flatMap((pad) => {
      const key = padKey({ entity, index: pad.index });
      const state = device.pads[key];
      return state ? padSteps(key, state, isSink(pad)) : [];
    });
}

function queueSteps(device: Device, at: { interface: string; queue: QueueName }): Step[] {
  const queue = queueOf(device, at);
  if (!queue?.format) return [];
  const { planes: _planes, ...format } = queue.format;
  return [
    { type: 'videoFormat', ...at, format },
    ...writableSelections(queue).map((selection): Step => ({ type: 'videoSelection', ...at, ...selection })),
    ...writableInterval(queue).map((setting): Step => ({ type: 'videoInterval', ...at, ...setting })),
  ];
}

/** A memory-to-memory node derives its capture format from its output format. */
export const nodeFormatSteps = (device: Device, mediaInterface: string): Step[] =>
  (['output', 'capture'] as const).flatMap((queue) =>
    queueSteps(device, { interface: mediaInterface, queue }),
  );
