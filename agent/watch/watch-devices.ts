import type { Kernel } from '../../native/kernel.js';
import { carryOut } from '../apply/carry-out.js';
import type { Devices } from '../devices.js';
import { DEFAULT_POLL_MS, DEFAULT_SLOW_POLL_MS, type WatchOptions } from './options.js';
import { Roster } from './roster.js';
import { Scanner } from './scanner.js';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

function every(intervalMs: number, task: () => void): () => void {
  const timer = setInterval(task, Math.min(intervalMs, LONGEST_TIMER_MS));
  return () => clearInterval(timer);
}

/** Follows every media and V4L2 device of a kernel, and carries out orders on them. */
export function watchDevices(kernel: Kernel, options: WatchOptions = {}): Devices {
  let roster: Roster | undefined;
  const endings: (() => void)[] = [];

  const lookAtAll = (depth: 'quick' | 'thorough'): void =>
    roster?.watchers.forEach((watcher) => void watcher.look(depth));

  return {
    async start(listener) {
      roster = new Roster(kernel, options, listener, () => scanner.scanSoon());
      const scanner: Scanner = new Scanner(kernel, roster, options.log);
      endings.push(
        () => scanner.stop(),
        kernel.watchHotplug(() => scanner.scanSoon()),
        every(options.pollMs ?? DEFAULT_POLL_MS, () => lookAtAll('quick')),
        every(options.slowPollMs ?? DEFAULT_SLOW_POLL_MS, () => {
          lookAtAll('thorough');
          void scanner.check();
        }),
      );
      await scanner.start();
    },
    carryOut: (order) => carryOut(roster?.watchers.get(order.key), order, options),
    async stop() {
      for (const end of endings.splice(0)) end();
      roster?.close();
    },
  };
}
