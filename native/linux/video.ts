import type { VideoCalls } from '../node.js';
import type { FrameIntervals, FrameSizes } from '../structs/video.js';
import type { DeviceFile } from './file.js';
import { fromUnion, toUnion } from './format.js';

/** Frame sizes and intervals number their kinds alike. */
const DISCRETE = 1;
const CONTINUOUS = 2;

export function videoCalls(file: DeviceFile): VideoCalls {
  async function enumSpans<T>(name: string, members: object): Promise<T[]> {
    const entries = await file.enumerate<{ type: number; discrete: object; range: object }>(name, members);
    return entries.map(({ type, discrete, range }) =>
      type === DISCRETE
        ? { kind: 'discrete', ...discrete }
        : { kind: type === CONTINUOUS ? 'continuous' : 'stepwise', ...range },
    ) as T[];
  }

  return {
    queryCapability: () => file.call('VIDIOC_QUERYCAP'),
    enumInputs: () => file.enumerate('VIDIOC_ENUMINPUT'),
    queryInput: (index) => file.call('VIDIOC_ENUMINPUT', { index }),
    getInput: () => file.value('VIDIOC_G_INPUT'),
    setInput: async (value) => void (await file.call('VIDIOC_S_INPUT', { value })),
    enumOutputs: () => file.enumerate('VIDIOC_ENUMOUTPUT'),
    getOutput: () => file.value('VIDIOC_G_OUTPUT'),
    setOutput: async (value) => void (await file.call('VIDIOC_S_OUTPUT', { value })),
    enumFormats: (type) => file.values('VIDIOC_ENUM_FMT', { type }),
    enumFrameSizes: (pixelFormat) => enumSpans<FrameSizes>('VIDIOC_ENUM_FRAMESIZES', { pixelFormat }),
    enumFrameIntervals: (pixelFormat, width, height) =>
      enumSpans<FrameIntervals>('VIDIOC_ENUM_FRAMEINTERVALS', { pixelFormat, width, height }),
    getFormat: async (type) => fromUnion(await file.call('VIDIOC_G_FMT', { type })),
    tryFormat: async (format) => fromUnion(await file.call('VIDIOC_TRY_FMT', toUnion(format))),
    setFormat: async (format) => fromUnion(await file.call('VIDIOC_S_FMT', toUnion(format))),
    getParameters: (type) => file.value('VIDIOC_G_PARM', { type }),
    setParameters: (type, timePerFrame) => file.value('VIDIOC_S_PARM', { type, value: { timePerFrame } }),
    getSelection: (type, target) => file.value('VIDIOC_G_SELECTION', { type, target }),
    setSelection: (type, target, value) => file.value('VIDIOC_S_SELECTION', { type, target, value }),
  };
}
