import { padKey } from '../identity/keys.js';
import type { Device } from '../model/device.js';
import type { PadRef } from '../model/graph.js';
import type { Rectangle } from '../model/primitives.js';
import { isPicture, padsOf } from '../pipeline/roles.js';
import { innerPeers } from '../pipeline/walk.js';
import { enabledLinksAt } from '../steps/links.js';
import type { Part } from './parts.js';
import type { EntitySettings } from './schema.js';
import type { PadSettings, QueueSettings } from './settings.js';

/** What a receiver sends. It is empty while that is not known, and then no size is written. */
export interface Picture {
  width?: number;
  height?: number;
  field?: string;
}

type Size = Picture | undefined;

const sameSize = (a: Size, b: Size): boolean => a?.width === b?.width && a?.height === b?.height;
const isStated = (size: Size): boolean => size?.width !== undefined || size?.height !== undefined;

/** A rectangle that covers the stated format goes on covering it. */
function resized<Settings extends PadSettings | QueueSettings>(
  settings: Settings,
  picture: Picture,
): Settings {
  const { width, height } = picture;
  const fit = (area: Rectangle | undefined): Rectangle | undefined => {
    if (!area || !sameSize(area, settings.format)) return area;
    return width === undefined || height === undefined ? undefined : { ...area, width, height };
  };
  const { width: _width, height: _height, field: _field, ...kept } = settings.format ?? {};
  const format = { ...kept, ...picture };
  return {
    ...settings,
    format: Object.keys(format).length > 0 ? format : undefined,
    crop: fit(settings.crop),
    compose: fit(settings.compose),
  };
}

/** The profile makes an entity scale or crop by stating another size for what leaves it than for what enters. */
const passesThrough = (sink: PadSettings = {}, source: PadSettings = {}): boolean =>
  [sink.crop, sink.compose, source.crop, source.format].every(
    (size) => !isStated(size) || sameSize(size, sink.format),
  );

/** Carries the size of followed signals down the enabled links. Give it the parts with sources first. */
export class Carrier {
  private readonly sent = new Map<string, Picture>();

  constructor(private readonly device: Device) {}

  /** The settings of a part with the signal's size in them. `own` is set where the part is the receiver. */
  carry(part: Part, stated: EntitySettings, own: Picture | undefined): EntitySettings {
    const { graph, nodes } = this.device;
    const pads = { ...stated.pads };
    const resize = (pad: PadRef, picture: Picture | undefined): void => {
      const format = this.device.pads[padKey(pad)]?.format;
      if (!picture || (format && !isPicture(format))) return;
      this.sent.set(padKey(pad), picture);
      if (format) pads[pad.index] = resized(pads[pad.index] ?? {}, picture);
    };
    const sinks = padsOf(graph, part.key, 'sink');
    for (const sink of sinks)
      resize(sink, this.pictureAt(enabledLinksAt(graph, sink).map(({ source }) => source)));
    for (const source of padsOf(graph, part.key, 'source')) {
      const feeding = innerPeers(this.device, source).filter((sink) =>
        passesThrough(stated.pads?.[sink.index], stated.pads?.[source.index]),
      );
      resize(source, own ?? this.pictureAt(feeding));
    }
    // A node that is its own receiver resets its format by itself, so only a stated one needs the size.
    const arriving = this.pictureAt(sinks) ?? (stated.captureQueue?.format && own);
    if (!arriving || !nodes[part.interface ?? '']?.capture?.format) return { ...stated, pads };
    return { ...stated, pads, captureQueue: resized(stated.captureQueue ?? {}, arriving) };
  }

  private pictureAt(pads: PadRef[]): Picture | undefined {
    return pads.map((pad) => this.sent.get(padKey(pad))).find(Boolean);
  }
}
