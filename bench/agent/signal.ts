import path from 'node:path';
import { DEFAULT_SLOW_POLL_MS } from '../../agent/watch/options.js';
import { TOKEN } from '../harness/gateway.js';
import { duration, type Row, times } from '../harness/rows.js';
import { IS_TRIAL } from '../harness/sizes.js';
import { median, quantile } from '../harness/statistics.js';
import type { Guest } from './guest.js';

const CHANGES = IS_TRIAL ? 10 : 40;
/** Each change follows soon on the last delivery, so a poll would take most of its interval over every one. */
const EVENT_DRIVEN_MS = DEFAULT_SLOW_POLL_MS / 5;

type Delays = Record<'subscriber' | 'tool' | 'roundTrip', number>;

/** For an agent whose only poll is the slow one. */
export async function compareSignal(guest: Guest): Promise<Row[]> {
  await guest.lab.run('modprobe mediafleet_lab');
  await guest.untilDevices(3);
  const stopwatch = path.join(import.meta.dirname, 'stopwatch.js');
  const output = await guest.lab.run(`node '${stopwatch}' ${guest.gatewayUrl} ${TOKEN} ${CHANGES}`);
  const delays = JSON.parse(output) as Delays[];
  const all = (name: keyof Delays): number[] => delays.map((each) => each[name]);
  const usual = (name: keyof Delays): number => median(all(name));
  const slow = quantile(all('subscriber'), 0.95);
  const beside = (peer: string, ms: number): Row => ({
    work: 'Agent: signal change to subscriber, median',
    figure: duration(usual('subscriber')),
    peer: `${duration(ms)}, ${peer}`,
    ratio: times(usual('subscriber') / ms),
    target: 'report',
    hit: null,
  });
  return [
    beside('v4l2-ctl --wait-for-event', usual('tool')),
    beside("the link's round trip", usual('roundTrip')),
    {
      work: 'Agent: signal change to subscriber, p95',
      figure: duration(slow),
      peer: `${duration(DEFAULT_SLOW_POLL_MS)} between polls`,
      ratio: times(slow / DEFAULT_SLOW_POLL_MS),
      target: `by the event: under ${duration(EVENT_DRIVEN_MS)}`,
      hit: slow < EVENT_DRIVEN_MS,
    },
  ];
}
