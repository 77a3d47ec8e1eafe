import type { Device } from '../model/device.js';
import { padByKey } from '../model/navigate.js';
import { own } from '../model/primitives.js';
import { didYouMean } from '../text/near-names.js';
import { shorten } from '../text/shorten.js';
import { checkLink } from './check-links.js';
import { checkPort } from './check-ports.js';
import { toControlValue } from './control-value.js';
import { statedProperties, wordFault } from './format-words.js';
import { withLinks } from './links.js';
import type { Step, StepOf, UserError } from './step.js';
import { subjectLabel } from './subject.js';
import { type PadStep, type QueueStep, streamOf } from './targets.js';

const MAX_ERRORS = 100;
const MAX_MESSAGE_LENGTH = 2048;

const refusal = (code: string, message: string): UserError[] => [{ code, message }];

function checkStream(device: Device, step: PadStep | QueueStep): UserError[] {
  if ('pad' in step && !padByKey(device.graph, step.pad))
    return refusal('NOT_FOUND', 'The device has no such pad.');
  if (!streamOf(device, step)) {
    const lacking = 'pad' in step ? 'format of its own' : `video ${step.queue} queue`;
    return refusal('NOT_SUPPORTED', `${subjectLabel(device, step)} has no ${lacking}.`);
  }
  if ('format' in step) {
    return statedProperties(step.format).flatMap(([property, value]) => {
      const fault = typeof value === 'string' && wordFault(property, value);
      return fault ? refusal('INVALID_VALUE', fault) : [];
    });
  }
  const hasZero = 'interval' in step && step.interval.numerator * step.interval.denominator === 0;
  return hasZero ? refusal('INVALID_VALUE', 'Both parts of a frame interval must be above zero.') : [];
}

function checkConnector(device: Device, step: StepOf<'input' | 'output'>): UserError[] {
  const connectors = own(device.nodes, step.interface)?.[`${step.type}s`] ?? [];
  if (connectors.some(({ index }) => index === step.index)) return [];
  const listed = connectors.map(({ index, name }) => `${index} (${name})`).join(', ') || 'none';
  return refusal(
    'NOT_FOUND',
    `${subjectLabel(device, step)} has no ${step.type} ${step.index}. It has ${listed}.`,
  );
}

function checkControls(device: Device, step: StepOf<'controls'>): UserError[] {
  const definitions = own(device.controlDefinitions, step.interface) ?? {};
  return Object.entries(step.values)
    .slice(0, Object.keys(definitions).length + MAX_ERRORS)
    .flatMap(([name, value]) => {
      const definition = own(definitions, name);
      if (!definition) {
        const hint = didYouMean(name, Object.keys(definitions));
        return refusal(
          'NOT_FOUND',
          `${subjectLabel(device, step)} has no control "${shorten(name, 64)}".${hint}`,
        );
      }
      const result = toControlValue(name, definition, value);
      return 'code' in result ? [result] : [];
    });
}

/** What can be refused without asking the kernel. Values that a driver would clamp pass. */
export function checkSteps(device: Device, steps: readonly Step[]): UserError[] {
  const final = withLinks(device, steps).graph;
  const errors = steps.flatMap((step, position) => {
    if ('link' in step) return checkLink(device, step, final);
    if ('port' in step) return checkPort(device, step, steps.slice(0, position));
    if ('interface' in step && !own(device.graph.interfaces, step.interface)) {
      return refusal('NOT_FOUND', 'The device has no such node.');
    }
    if ('values' in step) return checkControls(device, step);
    return 'index' in step ? checkConnector(device, step) : checkStream(device, step);
  });
  return errors
    .slice(0, MAX_ERRORS)
    .map((error) => ({ ...error, message: shorten(error.message, MAX_MESSAGE_LENGTH) }));
}
