import type { SubdevCalls } from '../node.js';
import type { DeviceFile } from './file.js';

const TRY = 0;
const ACTIVE = 1;

export function subdevCalls(file: DeviceFile): SubdevCalls {
  return {
    querySubdevCapability: () => file.call('VIDIOC_SUBDEV_QUERYCAP'),
    getPadFormat: (pad) => file.value('VIDIOC_SUBDEV_G_FMT', { which: ACTIVE, pad }),
    tryPadFormat: (pad, value) => file.value('VIDIOC_SUBDEV_S_FMT', { which: TRY, pad, value }),
    setPadFormat: (pad, value) => file.value('VIDIOC_SUBDEV_S_FMT', { which: ACTIVE, pad, value }),
    getPadInterval: (pad) => file.value('VIDIOC_SUBDEV_G_FRAME_INTERVAL', { pad }),
    setPadInterval: (pad, value) => file.value('VIDIOC_SUBDEV_S_FRAME_INTERVAL', { pad, value }),
    getPadSelection: (pad, target) => file.value('VIDIOC_SUBDEV_G_SELECTION', { which: ACTIVE, pad, target }),
    setPadSelection: (pad, target, value) =>
      file.value('VIDIOC_SUBDEV_S_SELECTION', { which: ACTIVE, pad, target, value }),
    enumMbusCodes: (pad) => file.values('VIDIOC_SUBDEV_ENUM_MBUS_CODE', { which: ACTIVE, pad }),
    enumPadFrameSizes: (pad, code) =>
      file.values('VIDIOC_SUBDEV_ENUM_FRAME_SIZE', { which: ACTIVE, pad, code }),
  };
}
