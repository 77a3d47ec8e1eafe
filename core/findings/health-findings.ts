import type { Health } from '../model/device.js';
import { groupBy } from '../collections/group-by.js';
import { type Finding, finding } from './finding.js';

const UNRESPONSIVE =
  'A call to the driver has not returned, so what is shown is as it was last read. Replug the device or rebind its driver.';
const FLAPPING = 'The device, or its signal, keeps coming and going. Check its cable and its power.';

export function healthFindings({ unresponsive, flapping, problems }: Health): Finding[] {
  const unreadable = [...groupBy(problems, ({ path }) => path)].map(([path, troubles]) => {
    const reasons = [...new Set(troubles.map(({ message }) => message))].join(' ');
    const message = reasons.includes(path) ? reasons : `${path}: ${reasons}`;
    return finding('DEVICE_UNREADABLE', 'ERROR', message, { about: path });
  });
  return [
    ...(unresponsive ? [finding('DEVICE_UNRESPONSIVE', 'ERROR', UNRESPONSIVE)] : []),
    ...(flapping ? [finding('DEVICE_FLAPPING', 'WARNING', FLAPPING)] : []),
    ...unreadable,
  ];
}
