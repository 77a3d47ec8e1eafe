import { createRequire } from 'node:module';
import path from 'node:path';

/** See native/addon/layout.h. */
export interface Field {
  name: string;
  kind: 'int' | 'uint' | 'bigint' | 'biguint' | 'boolean' | 'text' | 'pointer' | 'struct';
  offset: number;
  size: number;
  count: number;
  fields: Field[];
  request: number;
}

/** A struct followed by what it points to. Each pointer is stored `at` one offset and leads `to` another. */
export interface Ioctl {
  request: number;
  bytes: Buffer;
  pointers: { at: number; to: number }[];
}

export interface RecordedRead {
  ioctl: Ioctl;
  result: number;
  bytes: Buffer;
}

export interface Handle<Kind> {
  readonly kind: Kind;
}

/** A negative result is an errno. */
type OnOutcome = (result: number, bytes?: Buffer, monotonicNs?: bigint) => void;

/** The calls that take a lane answer through its `OnOutcome`, and only one may be under way. */
interface Addon {
  layout(name: string): Field;
  startLane(onOutcome: OnOutcome): Handle<'lane'>;
  isBusy(lane: Handle<'lane'>): boolean;
  endLane(lane: Handle<'lane'>): void;
  open(lane: Handle<'lane'>, path: string): void;
  close(lane: Handle<'lane'>, fd: number): void;
  ioctl(lane: Handle<'lane'>, fd: number, ioctl: Ioctl, waitMs: number): void;
  testLock(lane: Handle<'lane'>, fd: number): void;
  copyMapped(lane: Handle<'lane'>, fd: number, offset: number, length: number): void;
  remember(nodes: { path: string; reads: RecordedRead[] }[]): Handle<'recording'>;
  /** Answers with a byte for each: 1 where the kernel's answers differ from the recorded ones. */
  replay(lane: Handle<'lane'>, replays: { recording: Handle<'recording'>; fds: number[] }[]): void;
  watchEvent(fd: number, onOutcome: OnOutcome): Handle<'watch'>;
  watchHotplug(onOutcome: OnOutcome): Handle<'watch'>;
  cancel(watch: Handle<'watch'>): void;
}

let loaded: Addon | undefined;

export function addon(): Addon {
  return (loaded ??= load());
}

function load(): Addon {
  if (process.platform !== 'linux') {
    throw new Error(
      `Only Linux has V4L2 devices, and this system is ${process.platform}. ` +
        'Run the agent on the Linux machine that has them, or try: mediafleet up --demo',
    );
  }
  const above = path.resolve(import.meta.dirname, '../..');
  const isCompiled = import.meta.filename.endsWith('.js');
  const native = path.join(isCompiled ? path.dirname(above) : above, 'native');
  const file = `mediafleet${process.env.MEDIAFLEET_ASAN === '1' ? '-asan' : ''}.node`;
  try {
    return createRequire(import.meta.url)(path.join(native, 'addon/build', file)) as Addon;
  } catch (cause) {
    throw new Error(
      "mediafleet's addon is not built for this machine. " +
        `Install g++, make and python3, then run: node ${path.join(native, 'install.js')}`,
      { cause },
    );
  }
}
