import type { Device } from '../model/device.js';
import type { Graph, PadRef } from '../model/graph.js';
import { padByKey } from '../model/navigate.js';
import { own } from '../model/primitives.js';
import { COLORIMETRY_WORDS } from '../dump/spellings.js';
import { fractionText, rectangleText } from '../text/notation.js';
import { printable } from '../text/printable.js';
import { canonicalWord } from './format-words.js';
import type { StepOf } from './step.js';
import { dataLinkOf, type PadStep } from './targets.js';

/** By name, which outlives a reboot, unless media-ctl could not read that or would take a namesake. */
function padText({ entities }: Graph, pad: PadRef): string {
  const { name = '', kernelId } = entities[pad.entity] ?? {};
  const isUnique = Object.values(entities).filter((other) => other.name === name).length === 1;
  const isUsable = isUnique && !name.includes('"') && printable(name) === name;
  return `${isUsable ? `"${name}"` : kernelId}:${pad.index}`;
}

/** media-ctl sets what it is not told to zero, so the line repeats what is to stay. */
function formatProperties(device: Device, step: StepOf<'padFormat' | 'padInterval'>): string | null {
  const change = step.type === 'padFormat' ? step.format : {};
  const current = own(device.pads, step.pad)?.format;
  const [code, width, height] = (['code', 'width', 'height'] as const).map(
    (key) => change[key] ?? current?.[key],
  );
  if (typeof code !== 'string' || code.startsWith('0x') || width === undefined || height === undefined)
    return null;
  const interval = step.type === 'padInterval' ? `@${fractionText(step.interval)}` : '';
  const colorimetry = Object.entries(COLORIMETRY_WORDS).flatMap(([word, property]) => {
    const value = canonicalWord(property, change[property] ?? current?.[property] ?? 'default');
    return value === 'default' || value.startsWith('0x') ? [] : ` ${word}:${value}`;
  });
  return `fmt:${canonicalWord('code', code)}/${width}x${height}${interval}${colorimetry.join('')}`;
}

function option(device: Device, step: StepOf<'link'> | PadStep): string[] | null {
  const { graph } = device;
  if (step.type === 'link') {
    const link = dataLinkOf(graph, step.link);
    if (!link) return null;
    return ['-l', `${padText(graph, link.source)}->${padText(graph, link.sink)}[${Number(step.enabled)}]`];
  }
  const pad = padByKey(graph, step.pad);
  const properties =
    step.type === 'padSelection'
      ? `${step.target}:${rectangleText(step.rectangle)}`
      : formatProperties(device, step);
  return pad && properties ? ['-V', `${padText(graph, pad)}[${properties}]`] : null;
}

export function mediaCtlCommand(device: Device, step: StepOf<'link'> | PadStep): string[] | null {
  const words = option(device, step);
  // A dump has no path, but media-ctl also finds a device by its bus.
  const target = device.info.mediaPath ?? device.info.busInfo;
  return words && ['media-ctl', ...(target ? ['-d', target] : []), ...words];
}
