import { edidFault } from '../edid/check.js';
import type { Device } from '../model/device.js';
import type { DvPort, DvTimings } from '../model/dv.js';
import { padsOf } from '../pipeline/roles.js';
import type { Step } from '../steps/step.js';
import { portLabel } from '../steps/subject.js';
import { exceededCapabilities, sameTimings, similarTimings } from '../timings/compare.js';
import { timingsName } from '../timings/identify.js';
import { type Finding, finding, type FindingCode, type Severity } from './finding.js';
import { mendPipeline } from './mend.js';

type Verdict = [code: FindingCode, severity: Severity, message: string];

/** Two timings of one name differ in their totals or porches. */
function timingsPair(detected: DvTimings, configured: DvTimings): string[] {
  const isAmbiguous = timingsName(detected) === timingsName(configured);
  return [detected, configured].map(
    (timings) =>
      timingsName(timings) + (isAmbiguous ? ` (${timings.totalWidth}x${timings.totalHeight} in all)` : ''),
  );
}

function lockedVerdict({ signal: { detected }, configured }: DvPort, label: string): Verdict | null {
  if (!detected || !configured || sameTimings(detected, configured)) return null;
  const [sent, set] = timingsPair(detected, configured);
  // 59.94 for 60, or other porches, still fit the buffers.
  const severity = similarTimings(detected, configured) ? 'INFO' : 'ERROR';
  return [
    'TIMINGS_NOT_APPLIED',
    severity,
    `The source on ${label} sends ${sent}, but the receiver is set to ${set}.`,
  ];
}

function outOfRangeMessage(device: Device, key: string, detected: DvTimings | null): string {
  const capabilities = device.timingLists[key]?.capabilities;
  const exceeded = detected && capabilities ? exceededCapabilities(detected, capabilities) : [];
  const why = exceeded.length > 0 ? `: ${exceeded.join('; ')}` : '';
  const sent = detected ? timingsName(detected) : 'a mode';
  return `The source on ${portLabel(device, key)} sends ${sent}, which the receiver cannot take${why}. Change the source's mode, or load an EDID without it.`;
}

function noSignalCause({ signal: { cable }, edid }: DvPort): string {
  if (cable === false) return 'No cable is plugged in, or the source has no power.';
  if (edid === '') return 'Most sources send nothing until an EDID is loaded.';
  return cable ? 'A source is connected, but it sends nothing.' : 'Check the cable and the source.';
}

function signalVerdict(device: Device, key: string, port: DvPort): Verdict | null {
  const label = portLabel(device, key);
  switch (port.signal.status) {
    case 'LOCKED':
      return lockedVerdict(port, label);
    case 'NO_SIGNAL':
      return ['NO_SIGNAL', 'WARNING', `There is no signal on ${label}. ${noSignalCause(port)}`];
    case 'UNSTABLE':
      return [
        'SIGNAL_UNSTABLE',
        'WARNING',
        `The receiver cannot lock to the signal on ${label}. Check the cable.`,
      ];
    case 'OUT_OF_RANGE':
      return ['SIGNAL_OUT_OF_RANGE', 'ERROR', outOfRangeMessage(device, key, port.signal.detected)];
    default:
      return null;
  }
}

function edidVerdict({ edid, signal: { status } }: DvPort, label: string): Verdict | null {
  const fault = edid ? edidFault(edid) : null;
  if (edid !== '' && !fault) return null;
  const severity = status === 'LOCKED' || status === 'INACTIVE' ? 'INFO' : 'WARNING';
  return fault
    ? ['INVALID_EDID', severity, `Sources may reject the EDID of ${label}. ${fault}`]
    : ['NO_EDID', severity, `No EDID is loaded on ${label}, so a source cannot tell what to send.`];
}

/** A sub-device's new size has to reach the capture node. A video node sees to that itself. */
function followSignal(device: Device, key: string, { kind, entity }: DvPort): Step[] {
  const [source] = kind === 'PAD' && entity !== null ? padsOf(device.graph, entity, 'source') : [];
  return source ? mendPipeline(device, source) : [{ type: 'dvTimings', port: key, timings: 'detected' }];
}

/** `isIdle` tells the entities that no pipeline uses, whose troubles are only worth a note. */
export function portFindings(device: Device, isIdle: (entity: string | null) => boolean): Finding[] {
  return Object.entries(device.ports).flatMap(([key, port]) => {
    if (port.transmitter) return [];
    return [signalVerdict(device, key, port), edidVerdict(port, portLabel(device, key))].flatMap(
      (verdict) => {
        if (!verdict) return [];
        const [code, severity, message] = verdict;
        const fix = code === 'TIMINGS_NOT_APPLIED' ? followSignal(device, key, port) : [];
        return finding(code, isIdle(port.entity) ? 'INFO' : severity, message, {
          subjects: [{ type: 'port', key }],
          fix,
        });
      },
    );
  });
}
