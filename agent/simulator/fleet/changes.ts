import { fourccToText } from '../../../core/vocabulary/fourcc.js';
import type { SimulatedDevice } from '../device.js';
import { frameRateOf } from '../engine/ports.js';
import { ispCamera } from '../models/isp-camera.js';
import { TIMINGS } from '../models/timings.js';
import type { Dice } from './dice.js';
import type { Equipment } from './equipment.js';

export type ChangeKind = 'signal' | 'control' | 'link' | 'format' | 'plug';

export interface Deed {
  device: SimulatedDevice;
  subject: string;
  value: string | number | boolean;
}

/** Undefined when the hardware is in no state for it. */
type Act = (equipment: Equipment, dice: Dice) => Deed | undefined;

const SELF_PATH = ['rkisp1_isp', 'rkisp1_resizer_selfpath'] as const;
const SIGNAL = 'HDMI signal';

const disturbSignal: Act = ({ bridge }, dice) => {
  const { configured, detected } = bridge.reception();
  if (!bridge.readable || detected.errno !== null || detected.timings.height !== configured.height)
    return undefined;
  const value = dice.pick([
    'silent',
    'unplugged',
    'unstable',
    configured.height === 576 ? '720p50' : '576p50',
  ] as const);
  bridge.setSignal(value === '576p50' || value === '720p50' ? TIMINGS[value] : value);
  return { device: bridge, subject: SIGNAL, value };
};

const restoreSignal: Act = ({ bridge }) => {
  const { configured, detected } = bridge.reception();
  if (detected.errno === null && detected.timings.height === configured.height) return undefined;
  bridge.setSignal(configured);
  return {
    device: bridge,
    subject: SIGNAL,
    value: `${configured.height}p${Math.round(frameRateOf(configured))}`,
  };
};

const setPlugged =
  (value: boolean): Act =>
  ({ webcam }) => {
    if (value ? webcam.plugged : !webcam.readable) return undefined;
    if (value) webcam.plug();
    else webcam.unplug();
    return { device: webcam, subject: 'plugged', value };
  };

const setLinked =
  (value: boolean): Act =>
  ({ camera }) => {
    if (camera.model !== ispCamera || !camera.readable || camera.isLinked(...SELF_PATH) === value)
      return undefined;
    camera.setLink(...SELF_PATH, value);
    return { device: camera, subject: SELF_PATH.join(' -> '), value };
  };

const switchFormat: Act = ({ webcam }, dice) => {
  const present = webcam.format();
  if (!webcam.readable || present.kind !== 'pixel') return undefined;
  const offers = webcam.model.nodes.find(({ video }) => video)?.video?.queues[0]?.offers ?? [];
  const { description, sizes } = dice.pick(
    offers.filter((each) => each.description.pixelFormat !== present.pixelFormat),
  );
  const { width, height } = dice.pick(sizes.flatMap(({ size }) => (size.kind === 'discrete' ? [size] : [])));
  webcam.setFormat({ pixelFormat: description.pixelFormat, width, height });
  return {
    device: webcam,
    subject: 'format',
    value: `${fourccToText(description.pixelFormat)} ${width}x${height}`,
  };
};

const turnKnob: Act = ({ camera, webcam }, dice) => {
  const cameras = [camera, webcam].filter(({ readable }) => readable);
  if (cameras.length === 0) return undefined;
  const device = dice.pick(cameras);
  const subject =
    device.model === ispCamera ? 'Analogue Gain' : dice.pick(['Brightness', 'Contrast', 'Saturation']);
  // Within 32 to 223, which suits all of them, and never where it was.
  const value = 32 + ((Number(device.control(subject)) + 160 + 1 + dice.below(191)) % 192);
  device.setControl(subject, value);
  return { device, subject, value };
};

/** What happens on hosts, with its share in percent. What breaks something has a `mend`. */
export const HAPPENINGS: Record<ChangeKind, { share: number; make: Act; mend?: Act }> = {
  signal: { share: 15, make: disturbSignal, mend: restoreSignal },
  plug: { share: 2, make: setPlugged(false), mend: setPlugged(true) },
  link: { share: 5, make: setLinked(false), mend: setLinked(true) },
  format: { share: 13, make: switchFormat },
  control: { share: 65, make: turnKnob },
};
