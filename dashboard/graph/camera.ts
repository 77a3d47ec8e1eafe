import type { Point, Size } from './layout.js';

const MARGIN = 16;
const [LEAST_SCALE, MOST_SCALE] = [0.05, 3];
const LEAST_LEGIBLE_SCALE = 0.62;
const CLOSE_UP_SCALE = 0.85;
const MOST_FITTED_SCALE = 1.25;

/** Where the drawing's origin lies in the frame, and how large it is drawn. */
export interface Camera extends Point {
  scale: number;
}

const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));

export const middleOf = ({ width, height }: Size): Point => ({ x: width / 2, y: height / 2 });

export const panned = ({ x, y, scale }: Camera, dx: number, dy: number): Camera => ({
  x: x + dx,
  y: y + dy,
  scale,
});

/** What lies under `around` stays there. */
export function zoomed(camera: Camera, factor: number, around: Point): Camera {
  const scale = clamp(camera.scale * factor, LEAST_SCALE, MOST_SCALE);
  const ratio = scale / camera.scale;
  return { x: around.x - (around.x - camera.x) * ratio, y: around.y - (around.y - camera.y) * ratio, scale };
}

/** Puts a point as near to the middle as it can get without showing empty space. */
function lookingAt(point: Point, scale: number, content: Size, frame: Size): Camera {
  const offset = (at: number, length: number, room: number): number =>
    length * scale <= room - 2 * MARGIN
      ? (room - length * scale) / 2
      : clamp(room / 2 - at * scale, room - length * scale - MARGIN, MARGIN);
  return {
    x: offset(point.x, content.width, frame.width),
    y: offset(point.y, content.height, frame.height),
    scale,
  };
}

const fittingScale = (content: Size, { width, height }: Size): number =>
  clamp(
    Math.min((width - 2 * MARGIN) / content.width, (height - 2 * MARGIN) / content.height),
    LEAST_SCALE,
    MOST_FITTED_SCALE,
  );

export const fitted = (content: Size, frame: Size): Camera =>
  lookingAt(middleOf(content), fittingScale(content, frame), content, frame);

/** All of it if it can be read at that size, and otherwise the surroundings of what matters most. */
export function opening(content: Size, frame: Size, interest: Point): Camera {
  const whole = fitted(content, frame);
  return whole.scale >= LEAST_LEGIBLE_SCALE ? whole : lookingAt(interest, CLOSE_UP_SCALE, content, frame);
}
