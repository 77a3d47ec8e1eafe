import type { RecordedReads } from '../kernel.js';
import { addon, type Handle, type RecordedRead } from './addon.js';
import type { DeviceFile } from './file.js';
import type { Queue } from './queue.js';

interface Recording {
  handle: Handle<'recording'>;
  files: DeviceFile[];
}

/** Repeats recorded reads. The trip to the lane's thread costs more than they do, so they travel together. */
export class Replayer {
  private next: { recordings: Recording[]; differences: Promise<Buffer> } | undefined;

  constructor(private readonly queue: Queue) {}

  remember(readsByFile: Map<DeviceFile, RecordedRead[]>): RecordedReads {
    if (readsByFile.size === 0) return { changed: () => Promise.resolve(false) };
    const recording = {
      handle: addon().remember(Array.from(readsByFile, ([{ path }, reads]) => ({ path, reads }))),
      files: [...readsByFile.keys()],
    };
    // The addon has its own copy, and the closure below would keep this one alive.
    readsByFile.clear();
    return { changed: () => this.hasChanged(recording) };
  }

  private async hasChanged(recording: Recording): Promise<boolean> {
    const { recordings, differences } = (this.next ??= this.gather());
    const place = recordings.push(recording) - 1;
    return (await differences)[place] !== 0;
  }

  private gather(): { recordings: Recording[]; differences: Promise<Buffer> } {
    const recordings: Recording[] = [];
    const differences = Promise.resolve().then(() => {
      this.next = undefined;
      return this.replay(recordings);
    });
    return { recordings, differences };
  }

  /** A byte for each recording. */
  private async replay(recordings: Recording[]): Promise<Buffer> {
    const paths = new Set(recordings.flatMap(({ files }) => files.map(({ path }) => path)));
    const { bytes } = await this.queue.run({
      name: 'reading again',
      node: [...paths].join(', '),
      start: (lane) => {
        const replays = recordings.map(({ handle, files }) => ({
          recording: handle,
          fds: files.map((file) => (file.closed ? -1 : file.fd)),
        }));
        addon().replay(lane, replays);
      },
    });
    return bytes;
  }
}
