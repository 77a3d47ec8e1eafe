import { equal } from '../diff/equal.js';
import type { Device } from '../model/device.js';
import { isEnabled } from '../model/graph.js';
import { type Fraction, own } from '../model/primitives.js';
import { fractionText, rectangleText } from '../text/notation.js';
import { sameTimings } from '../timings/compare.js';
import { timingsName } from '../timings/identify.js';
import { ControlFlag } from '../vocabulary/controls.js';
import { hasFlag } from '../vocabulary/names.js';
import { canonicalWord, statedProperties } from './format-words.js';
import type { Step, StepOf, StepResult } from './step.js';
import { dataLinkOf, selectedIndex, streamOf } from './targets.js';

type Adjustment = StepResult['adjustments'][number];
type Json = Adjustment['applied'];

/** USB cameras count in units of 100 ns. It is finer than 30 against 29.97. */
const INTERVAL_TOLERANCE = 0.0001;

const unlessEqual = (subject: string, requested: Json, applied: Json | undefined): Adjustment[] =>
  equal(requested, applied) ? [] : [{ subject, requested, applied: applied ?? null }];

function sameInterval(a: Fraction, b: Fraction): boolean {
  const [first, second] = [a.numerator * b.denominator, b.numerator * a.denominator];
  return first === 0 || second === 0 ? equal(a, b) : Math.abs(first - second) <= first * INTERVAL_TOLERANCE;
}

function formatDifferences(device: Device, step: StepOf<'padFormat' | 'videoFormat'>): Adjustment[] {
  const current: Record<string, Json> = streamOf(device, step)?.format ?? {};
  return statedProperties(step.format).flatMap(([property, value]) => {
    const requested = typeof value === 'string' ? canonicalWord(property, value) : value;
    return property === 'field' && requested === 'any'
      ? []
      : unlessEqual(property, requested, current[property]);
  });
}

function timingsDifferences(device: Device, step: StepOf<'dvTimings'>): Adjustment[] {
  const port = own(device.ports, step.port);
  const wanted = step.timings === 'detected' ? port?.signal.detected : step.timings;
  const current = port?.configured;
  if (wanted && current && sameTimings(wanted, current)) return [];
  const requested = wanted ? timingsName(wanted) : 'detected';
  return [{ subject: 'timings', requested, applied: current ? timingsName(current) : null }];
}

/** Where a device differs from what a step asks. After the write, that is what the driver adjusted. */
export function adjustmentsOf(device: Device, step: Step): Adjustment[] {
  switch (step.type) {
    case 'link': {
      const link = dataLinkOf(device.graph, step.link);
      return unlessEqual('enabled', step.enabled, link && isEnabled(link));
    }
    case 'padFormat':
    case 'videoFormat':
      return formatDifferences(device, step);
    case 'padInterval':
    case 'videoInterval': {
      const current = streamOf(device, step)?.interval;
      if (current && sameInterval(current, step.interval)) return [];
      return unlessEqual('interval', fractionText(step.interval), current && fractionText(current));
    }
    case 'padSelection':
    case 'videoSelection': {
      const current = streamOf(device, step)?.selections[step.target];
      return unlessEqual(step.target, rectangleText(step.rectangle), current && rectangleText(current));
    }
    case 'input':
    case 'output':
      return unlessEqual(step.type, step.index, selectedIndex(device, step));
    case 'dvTimings':
      return timingsDifferences(device, step);
    case 'edid':
      return unlessEqual('edid', step.hex, own(device.ports, step.port)?.edid);
    case 'controls':
      return Object.entries(step.values).flatMap(([name, value]) => {
        const current = own(own(device.controls, step.interface), name);
        return current === undefined ? [] : unlessEqual(name, value, current);
      });
  }
}

/** A control whose value is not known, or whose every write does something, is never in place. */
function mustBeWritten(device: Device, mediaInterface: string, name: string): boolean {
  const flags = own(own(device.controlDefinitions, mediaInterface), name)?.flags ?? 0;
  const isKnown = own(own(device.controls, mediaInterface), name) !== undefined;
  return !isKnown || hasFlag(flags, ControlFlag.EXECUTE_ON_WRITE);
}

/** Whether the write can be left out. That matters: some writes stop a stream even when they change nothing. */
export function isInPlace(device: Device, step: Step): boolean {
  const names = step.type === 'controls' ? Object.keys(step.values) : [];
  if ('interface' in step && names.some((name) => mustBeWritten(device, step.interface, name))) return false;
  return adjustmentsOf(device, step).length === 0;
}
