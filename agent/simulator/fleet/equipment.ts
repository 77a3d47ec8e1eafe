import type { SimulatedDevice } from '../device.js';
import type { SimulatedKernel } from '../kernel.js';
import { hdmiBridge } from '../models/hdmi-bridge.js';
import { ispCamera } from '../models/isp-camera.js';
import { TIMINGS } from '../models/timings.js';
import { basicWebcam, webcam } from '../models/webcam.js';
import type { Dice } from './dice.js';

export interface Equipment {
  bridge: SimulatedDevice;
  /** A camera with an ISP, or a webcam. */
  camera: SimulatedDevice;
  webcam: SimulatedDevice;
}

const SOURCES = ['1080p60', '1080p60', '1080p60', '1080p50', '1080p50', '1080p30', '720p60'] as const;
/** Cheap cameras all have the same one. */
const SHARED_SERIAL = 'SN0001';

/** The three models, just as they are described. */
export const plainEquipment = (kernel: SimulatedKernel, dice: Dice): Equipment => ({
  bridge: kernel.add(hdmiBridge),
  camera: kernel.add(ispCamera),
  webcam: kernel.add(webcam, { serial: dice.hex(8).toUpperCase() }),
});

export function variedEquipment(kernel: SimulatedKernel, dice: Dice): Equipment {
  return {
    bridge: addBridge(kernel, dice),
    camera: dice.percent(70) ? addIspCamera(kernel, dice) : addWebcam(kernel, dice, 0),
    webcam: addWebcam(kernel, dice, 1 + dice.below(3)),
  };
}

function addBridge(kernel: SimulatedKernel, dice: Dice): SimulatedDevice {
  const bridge = kernel.add(hdmiBridge);
  const timings = TIMINGS[dice.pick(SOURCES)];
  if (timings === TIMINGS['1080p60']) return bridge;
  const size = { width: timings.width, height: timings.height };
  bridge.setSignal(timings);
  bridge.setTimings(timings);
  bridge.setPadFormat('unicam', 0, size);
  bridge.setFormat(size);
  return bridge;
}

function addIspCamera(kernel: SimulatedKernel, dice: Dice): SimulatedDevice {
  const camera = kernel.add(ispCamera);
  camera.setControl('Exposure', 400 + dice.below(1300));
  camera.setControl('Analogue Gain', dice.below(120));
  if (dice.percent(20)) camera.setControl('Vertical Flip', 1);
  return camera;
}

function addWebcam(kernel: SimulatedKernel, dice: Dice, slot: number): SimulatedDevice {
  const camera = dice.percent(65)
    ? kernel.add(webcam, { slot, serial: dice.hex(8).toUpperCase() })
    : kernel.add(basicWebcam, { slot, serial: SHARED_SERIAL });
  camera.setControl('Brightness', 100 + dice.below(56));
  camera.setControl('Power Line Frequency', 1 + dice.below(2));
  return camera;
}
