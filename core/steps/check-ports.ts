import { edidFault } from '../edid/check.js';
import type { Device } from '../model/device.js';
import type { DvPort } from '../model/dv.js';
import { own } from '../model/primitives.js';
import { exceededCapabilities } from '../timings/compare.js';
import { timingsName } from '../timings/identify.js';
import type { Step, StepOf, UserError } from './step.js';
import { portLabel } from './subject.js';
import { selectedIndex } from './targets.js';

/** On a video node, timings are always those of the selected input or output. */
export function isSelected(device: Device, port: DvPort, earlier: readonly Step[]): boolean {
  if (port.kind === 'PAD' || port.interface === null) return true;
  const type = port.kind === 'INPUT' ? 'input' : 'output';
  const switched = earlier.findLast(
    (step): step is StepOf<'input' | 'output'> => step.type === type && step.interface === port.interface,
  );
  const selected = switched?.index ?? selectedIndex(device, { type, interface: port.interface, index: 0 });
  return selected === null || selected === port.index;
}

function checkEdid(port: DvPort, label: string, hex: string): UserError[] {
  if (port.transmitter) {
    return [
      { code: 'NOT_SUPPORTED', message: `The EDID of ${label} belongs to the display, and is only read.` },
    ];
  }
  if (port.edid === null) return [{ code: 'NOT_SUPPORTED', message: `No EDID can be written to ${label}.` }];
  const fault = hex === '' ? null : edidFault(hex);
  return fault ? [{ code: 'INVALID_EDID', message: fault }] : [];
}

export function checkPort(
  device: Device,
  step: StepOf<'dvTimings' | 'edid'>,
  earlier: readonly Step[],
): UserError[] {
  const port = own(device.ports, step.port);
  if (!port) return [{ code: 'NOT_FOUND', message: 'The device has no such DV port.' }];
  const label = portLabel(device, step.port);
  if (step.type === 'edid') return checkEdid(port, label, step.hex);
  if (!isSelected(device, port, earlier)) {
    return [{ code: 'NOT_SUPPORTED', message: `Select ${label} before setting its timings.` }];
  }
  if (step.timings === 'detected') {
    const mayAppear = earlier.some(({ type }) => type === 'input' || type === 'edid' || type === 'controls');
    if (port.signal.status === 'LOCKED' || mayAppear) return [];
    return [{ code: 'NO_SIGNAL', message: `There is no usable signal on ${label} to take timings from.` }];
  }
  const capabilities = device.timingLists[step.port]?.capabilities;
  const faults = capabilities ? exceededCapabilities(step.timings, capabilities) : [];
  if (!step.timings.detail) faults.push('the pixel clock and the porches are missing');
  if (faults.length === 0) return [];
  const message = `${timingsName(step.timings)} cannot be set on ${label}: ${faults.join('; ')}.`;
  return [{ code: 'INVALID_VALUE', message }];
}
