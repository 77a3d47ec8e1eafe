import type { PadFormat, VideoFormat } from '../../core/model/formats.js';
import type { Rectangle } from '../../core/model/primitives.js';
import { busCodes } from '../../core/vocabulary/bus-codes.js';
import { colorimetry, type ColorimetryProperty } from '../../core/vocabulary/colorimetry.js';
import { fourccToText } from '../../core/vocabulary/fourcc.js';
import type { PadFormat as KernelPadFormat } from '../../native/structs/subdev.js';
import type { Format, Picture, Rect } from '../../native/structs/video.js';

// The kernel's structs as the model spells them.

/** Which member of the kernel's formats holds each property. */
export const PICTURE_MEMBERS = {
  field: 'field',
  colorspace: 'colorspace',
  transferFunction: 'xferFunc',
  ycbcrEncoding: 'ycbcrEnc',
  quantization: 'quantization',
} as const satisfies Record<ColorimetryProperty, keyof Picture>;

/** Drivers say "no limit" with the largest unsigned number, which the API's Int cannot hold. */
export const toCount = (value: number): number => Math.min(value, 0x7fff_ffff);

function pictureOf(picture: Picture | null): Omit<PadFormat, 'code'> {
  const spell = (property: ColorimetryProperty): string | null =>
    picture && colorimetry[property].toText(picture[PICTURE_MEMBERS[property]]);
  return {
    width: toCount(picture?.width ?? 0),
    height: toCount(picture?.height ?? 0),
    field: spell('field'),
    colorspace: spell('colorspace'),
    transferFunction: spell('transferFunction'),
    ycbcrEncoding: spell('ycbcrEncoding'),
    quantization: spell('quantization'),
  };
}

export const padFormatOf = (format: KernelPadFormat): PadFormat => ({
  code: busCodes.toText(format.code),
  ...pictureOf(format),
});

export function videoFormatOf(format: Format): VideoFormat {
  const pixelFormat = fourccToText(format.pixelFormat);
  if (format.kind === 'pixel') return { pixelFormat, ...pictureOf(format), planes: format.planes };
  const blank = { pixelFormat, ...pictureOf(null) };
  if (format.kind === 'data')
    return { ...blank, planes: [{ bytesPerLine: 0, sizeImage: format.bufferSize }] };
  const [width, height] = [format.samplesPerLine, format.count.reduce((sum, lines) => sum + lines, 0)];
  return { ...blank, width, height, planes: [{ bytesPerLine: width, sizeImage: width * height }] };
}

export const rectangleOf = (rect: Rect): Rectangle => ({
  ...rect,
  width: toCount(rect.width),
  height: toCount(rect.height),
});
