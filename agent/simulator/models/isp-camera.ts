import {
  BufferType,
  ControlFlag,
  ControlType,
  LinkFlag,
  SelectionTarget,
} from '../../../native/constants.js';
import type { DeviceModel } from '../description.js';
import { exactly, type Size } from '../engine/geometry.js';
import { assemble, FIXED, NEEDED_SINK, SINK, SOURCE, type Part } from './assemble.js';
import { IMAGE_PROCESSING_CLASS, IMAGE_SOURCE_CLASS, integer, menu, toggle, USER_CLASS } from './controls.js';
import { captureNode, Colorspace, FULL_HD, offerFrom, pad, queue } from './pictures.js';

const BAYER: [string, ...string[]] = ['SRGGB10_1X10', 'SBGGR10_1X10', 'SRGGB8_1X8'];
const YUV = 'YUYV8_2X8';
const targets = [SelectionTarget.CROP, SelectionTarget.CROP_BOUNDS];
const PIXEL_RATE = 182_400_000;

const sensorControls = [
  USER_CLASS,
  integer(0x980911, 'Exposure', [4, 1759, 1600]),
  toggle(0x980914, 'Horizontal Flip', false),
  toggle(0x980915, 'Vertical Flip', false),
  IMAGE_SOURCE_CLASS,
  integer(0x9e0901, 'Vertical Blanking', [32, 64_455, 683]),
  integer(0x9e0903, 'Analogue Gain', [0, 232, 0]),
  IMAGE_PROCESSING_CLASS,
  integer(0x9f0902, 'Pixel Rate', [PIXEL_RATE, PIXEL_RATE, PIXEL_RATE], {
    type: ControlType.INTEGER64,
    elemSize: 8,
    flags: ControlFlag.READ_ONLY,
  }),
  menu(0x9f0903, 'Test Pattern', ['Disabled', 'Color Bars', 'Solid Color'], 0),
];

const sensor = (chip: string, i2cAddress: string, codes: [string, ...string[]], largest: Size): Part => ({
  name: `${chip} {bus}-${i2cAddress}`,
  function: 'CAM_SENSOR',
  pads: [SOURCE],
  node: {
    i2cAddress,
    controls: sensorControls,
    pads: [
      pad(codes, Colorspace.RAW, {
        sizes: [largest, FULL_HD, { width: 640, height: 480 }].map(exactly),
        interval: { numerator: 1, denominator: 30 },
      }),
    ],
  },
});

const imx219 = sensor('imx219', '0010', ['SRGGB10_1X10', 'SRGGB8_1X8'], { width: 3280, height: 2464 });
const ov5647 = sensor('ov5647', '0036', ['SBGGR10_1X10'], { width: 2592, height: 1944 });

const csi: Part = {
  name: 'rkisp1_csi',
  function: 'VID_IF_BRIDGE',
  pads: [NEEDED_SINK, SOURCE],
  node: {
    pads: [
      pad(BAYER, Colorspace.RAW),
      pad(BAYER, Colorspace.RAW, { follows: { pad: 0, code: true, size: true } }),
    ],
  },
};

const isp: Part = {
  name: 'rkisp1_isp',
  function: 'PROC_VIDEO_PIXEL_FORMATTER',
  pads: [NEEDED_SINK, SOURCE],
  node: {
    pads: [
      pad(BAYER, Colorspace.RAW, { targets }),
      pad([YUV], Colorspace.SRGB, { follows: { pad: 0, code: false, size: true } }),
    ],
  },
};

const resizer = (path: string): Part => ({
  name: `rkisp1_resizer_${path}`,
  function: 'PROC_VIDEO_SCALER',
  pads: [NEEDED_SINK, SOURCE],
  node: {
    pads: [
      pad([YUV], Colorspace.SRGB, { targets }),
      pad([YUV], Colorspace.SRGB, { follows: { pad: 0, code: true, size: false } }),
    ],
  },
});

const capture = (path: string): Part => ({
  name: `rkisp1_${path}`,
  function: 'IO_V4L',
  pads: [SINK],
  node: {
    video: captureNode({
      ...{ driver: 'rkisp1', card: 'rkisp1', input: `rkisp1_${path}`, centric: true },
      queue: queue(BufferType.VIDEO_CAPTURE_MPLANE, FULL_HD, Colorspace.SRGB, [
        offerFrom('YUYV', YUV),
        offerFrom('NV16', YUV),
      ]),
    }),
  },
});

const [mainResizer, selfResizer] = [resizer('mainpath'), resizer('selfpath')];
const [mainPath, selfPath] = [capture('mainpath'), capture('selfpath')];

/** Two sensors that take turns on an ISP with two scaled outputs, after Rockchip's. The imx219 is linked. */
export const ispCamera: DeviceModel = {
  name: 'isp-camera',
  driver: 'rkisp1',
  product: 'rkisp1',
  hwRevision: 10,
  bus: { kind: 'platform', addresses: ['ff910000.isp0'] },
  ...assemble(
    [isp, mainResizer, selfResizer, mainPath, selfPath, csi, imx219, ov5647],
    [
      [imx219, 0, csi, 0, LinkFlag.ENABLED],
      [ov5647, 0, csi, 0, 0],
      [csi, 1, isp, 0, LinkFlag.ENABLED],
      [isp, 1, mainResizer, 0, LinkFlag.ENABLED],
      [isp, 1, selfResizer, 0, LinkFlag.ENABLED],
      [mainResizer, 1, mainPath, 0, FIXED],
      [selfResizer, 1, selfPath, 0, FIXED],
    ],
  ),
};
