import { TIMINGS } from '../models/timings.js';
import type { Equipment } from './equipment.js';

interface Fault {
  summary: string;
  cause(equipment: Equipment): void;
}

const FAULTS: Fault[] = [
  {
    summary: 'The HDMI source sends 720p60 to a bridge that is set to 1080p60',
    cause({ bridge }) {
      const { width, height } = TIMINGS['1080p60'];
      bridge.setTimings(TIMINGS['1080p60']);
      bridge.setPadFormat('unicam', 0, { width, height });
      bridge.setFormat({ width, height });
      bridge.setSignal(TIMINGS['720p60']);
    },
  },
  { summary: 'The HDMI cable is unplugged', cause: ({ bridge }) => bridge.setSignal('unplugged') },
  {
    summary: "The CSI receiver's format is not the bridge's",
    cause: ({ bridge }) => void bridge.setPadFormat('unicam', 0, { width: 640, height: 480 }),
  },
  { summary: 'The HDMI bridge has no EDID', cause: ({ bridge }) => bridge.setEdid(new Uint8Array()) },
  {
    summary: 'The HDMI source sends 2160p30, which is beyond the bridge',
    cause: ({ bridge }) => bridge.setSignal(TIMINGS['2160p30']),
  },
  { summary: 'The agent may not open the webcam', cause: ({ webcam }) => webcam.denyAccess() },
  { summary: 'The HDMI signal is unstable', cause: ({ bridge }) => bridge.setSignal('unstable') },
  {
    summary: 'The webcam drops a fifth of its frames',
    cause: ({ webcam }) => webcam.spoilFrames({ droppedPercent: 20 }),
  },
];

const HOSTS_PER_FAULT = 4;

/** Every fourth host has the next fault of the list, so that a small fleet shows several kinds. */
export function faultOf(index: number): Fault | undefined {
  if (index % HOSTS_PER_FAULT !== 1) return undefined;
  return FAULTS[Math.floor(index / HOSTS_PER_FAULT) % FAULTS.length];
}
