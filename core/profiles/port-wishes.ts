import { parseEdid } from '../edid/parse.js';
import type { Device } from '../model/device.js';
import type { DvPort, DvTimings } from '../model/dv.js';
import type { Step, UserError } from '../steps/step.js';
import { timingsFrom } from '../timings/geometry.js';
import { findTimings } from '../timings/lookup.js';
import { type Part, portsOf } from './parts.js';
import type { EntitySettings } from './schema.js';
import { type CustomTimings, FOLLOW, NO_EDID, type PortSettings } from './settings.js';

type Wish = Step | UserError;

export const PORT_SECTIONS = { INPUT: 'inputs', OUTPUT: 'outputs', PAD: 'pads' } as const;
export const PORT_KINDS = Object.keys(PORT_SECTIONS) as DvPort['kind'][];

const fromCustom = (custom: CustomTimings): DvTimings =>
  timingsFrom({
    interlaced: false,
    polarities: 0,
    ilVFrontPorch: 0,
    ilVSync: 0,
    ilVBackPorch: 0,
    standards: 0,
    flags: 0,
    pictureAspect: { numerator: 0, denominator: 0 },
    cea861Vic: 0,
    hdmiVic: 0,
    ...custom,
  });

function edidWish(port: string, edid: string): Wish {
  const parsed = edid === NO_EDID ? { hex: '' } : parseEdid(edid);
  return 'code' in parsed ? parsed : { type: 'edid', port, hex: parsed.hex };
}

function timingsWish(device: Device, port: string, timings: string | CustomTimings): Wish {
  if (timings === FOLLOW) return { type: 'dvTimings', port, timings: 'detected' };
  const supported = device.timingLists[port]?.supported ?? [];
  const found = typeof timings === 'string' ? findTimings(timings, supported) : fromCustom(timings);
  return 'code' in found ? found : { type: 'dvTimings', port, timings: found };
}

function connectorWish(device: Device, part: Part, type: 'input' | 'output', wanted: number | string): Wish {
  const connectors = device.nodes[part.interface ?? '']?.[`${type}s`] ?? [];
  const found = connectors.find(({ index, name }) => wanted === index || wanted === name);
  if (found && part.interface !== null) return { type, interface: part.interface, index: found.index };
  const listed = connectors.map(({ index, name }) => `${index} (${name})`).join(', ') || 'none';
  return {
    code: 'NOT_FOUND',
    message: `"${part.name}" has no ${type} ${JSON.stringify(wanted)}. It has ${listed}.`,
  };
}

/** The choice of input and output, then EDIDs and timings. */
export function portWishes(device: Device, part: Part, settings: EntitySettings): Wish[] {
  const choices = (['input', 'output'] as const).flatMap((type) =>
    settings[type] === undefined ? [] : connectorWish(device, part, type, settings[type]),
  );
  const ports = PORT_KINDS.flatMap((kind) =>
    Object.entries<PortSettings>(settings[PORT_SECTIONS[kind]] ?? {}).flatMap(
      ([index, { edid, timings }]): Wish[] => {
        if (edid === undefined && timings === undefined) return [];
        const [key] = portsOf(device, part, kind).find(([, port]) => port.index === Number(index)) ?? [];
        if (key === undefined) {
          const message = `"${part.name}" has no DV timings or EDID on ${kind.toLowerCase()} ${index}.`;
          return [{ code: 'NOT_FOUND', message }];
        }
        return [
          ...(edid === undefined ? [] : [edidWish(key, edid)]),
          ...(timings === undefined ? [] : [timingsWish(device, key, timings)]),
        ];
      },
    ),
  );
  return [...choices, ...ports];
}
