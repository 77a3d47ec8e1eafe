import { KernelError } from '../errors.js';
import type { Lane, RecordedReads } from '../kernel.js';
import type { KernelNode } from '../node.js';
import { addon, type RecordedRead } from './addon.js';
import { bufferCalls } from './buffers.js';
import { controlCalls } from './controls.js';
import { errnoName } from './errno.js';
import { eventCalls } from './events.js';
import { DeviceFile, type LaneState } from './file.js';
import { mediaCalls } from './media.js';
import { Queue, type Job } from './queue.js';
import { subdevCalls } from './subdev.js';
import { timingCalls } from './timings.js';
import { videoCalls } from './video.js';

export function createLane(deadlineMs: number): Lane {
  const state: LaneState = { queue: new Queue(deadlineMs), files: new Set() };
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
        return { value, reads: replayable(state.queue, recording) };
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

function replayable(queue: Queue, recording: Map<DeviceFile, RecordedRead[]>): RecordedReads {
  if (recording.size === 0) return { changed: () => Promise.resolve(false) };
  const handle = addon().remember(Array.from(recording, ([{ path }, reads]) => ({ path, reads })));
  const files = [...recording.keys()];
  // The addon has its own copy, and the closures below would keep this one alive.
  recording.clear();
  const job: Job = {
    name: 'reading again',
    node: files.map(({ path }) => path).join(', '),
    start: (lane) => {
      const fds = files.map((file) => (file.closed ? -1 : file.fd));
      addon().replay(lane, handle, fds);
    },
  };
  return { changed: async () => (await queue.run(job)).result !== 0 };
}
