import { KernelError } from '../errors.js';
import type { Lane } from '../kernel.js';
import type { KernelNode } from '../node.js';
import { addon } from './addon.js';
import { bufferCalls } from './buffers.js';
import { controlCalls } from './controls.js';
import { errnoName } from './errno.js';
import { eventCalls } from './events.js';
import { DeviceFile, type LaneState } from './file.js';
import { mediaCalls } from './media.js';
import { Queue } from './queue.js';
import { Replayer } from './replay.js';
import { subdevCalls } from './subdev.js';
import { timingCalls } from './timings.js';
import { videoCalls } from './video.js';

export function createLane(deadlineMs: number): Lane {
  const state: LaneState = { queue: new Queue(deadlineMs), files: new Set() };
  const replayer = new Replayer(state.queue);
  return {
    get stuck() {
      return state.queue.stuck;
    },
    open: (path) => open(state, path),
    async record(section) {
      if (state.recording) throw new Error('Recorded sections on one lane must not overlap');
      const recording = (state.recording = new Map());
      try {
        const value = await section();
        return { value, reads: replayer.remember(recording) };
      } finally {
        state.recording = undefined;
      }
    },
    close() {
      state.queue.end();
      for (const file of state.files) void file.close();
    },
  };
}

async function open(state: LaneState, path: string): Promise<KernelNode> {
  const { result } = await state.queue.run({
    name: 'open',
    node: path,
    start: (lane) => addon().open(lane, path),
    onLate: (late) => {
      if (late.result >= 0) void new DeviceFile(state, path, late.result).close();
    },
  });
  if (result < 0) throw new KernelError(errnoName(result), 'open', path);
  const file = new DeviceFile(state, path, result);
  return {
    path,
    close: () => file.close(),
    ...mediaCalls(file),
    ...subdevCalls(file),
    ...videoCalls(file),
    ...timingCalls(file),
    ...controlCalls(file),
    ...eventCalls(file),
    ...bufferCalls(file),
  };
}
