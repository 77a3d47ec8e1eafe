import { padKey } from '../identity/keys.js';
import type { Device } from '../model/device.js';
import type { DvPort } from '../model/dv.js';
import { isPicture, padsOf } from '../pipeline/roles.js';
import { pipelineOf } from '../pipeline/walk.js';
import type { Step } from '../steps/step.js';
import { mendFormats } from './mend-formats.js';

/** Takes the detected timings, and makes the pipeline fit the size that the receiver will then send. */
export function followSignal(
  device: Device,
  key: string,
  { kind, entity, signal: { detected } }: DvPort,
): Step[] {
  const take: Step = { type: 'dvTimings', port: key, timings: 'detected' };
  // Whether an interlaced signal arrives as fields or as frames shows only once the timings are set.
  if (kind !== 'PAD' || entity === null || !detected || detected.interlaced) return [take];
  const sources = padsOf(device.graph, entity, 'source');
  const pads = { ...device.pads };
  for (const pad of sources.map(padKey)) {
    const state = pads[pad];
    if (!state?.format || !isPicture(state.format)) continue;
    const field = state.format.field && 'none';
    pads[pad] = {
      ...state,
      format: { ...state.format, width: detected.width, height: detected.height, field },
    };
  }
  const pipeline = new Map(sources.flatMap((pad) => [...pipelineOf(device, pad)]));
  return [take, ...mendFormats({ ...device, pads }, pipeline)];
}
