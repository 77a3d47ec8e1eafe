import type { Device } from '../model/device.js';
import type { DvPort } from '../model/dv.js';
import { isSelected } from '../steps/check-ports.js';
import { withLinks } from '../steps/links.js';
import type { Step, UserError } from '../steps/step.js';
import { Carrier, type Picture } from './carry.js';
import { controlWishes } from './control-wishes.js';
import { formatWishes } from './format-wishes.js';
import { linkWishes } from './link-wishes.js';
import { findPart, type Part, partsOf } from './parts.js';
import { portWishes } from './port-wishes.js';
import type { EntitySettings, Profile } from './schema.js';

/** Every step that a profile stands for on a device, whether in place or not. */
export interface Wishes {
  /** The links, then the steps of each part, sources first. No step disturbs another group. */
  groups: Step[][];
  problems: UserError[];
}

/** What a followed receiver is to send. */
export type PictureOf = (part: Part, followed: DvPort[], portSteps: Step[]) => Picture;

const isStep = (wish: Step | UserError): wish is Step => 'type' in wish;

function settingsByPart(
  parts: Part[],
  { entities = {} }: Profile,
  problems: UserError[],
): Map<string, EntitySettings> {
  const settings = new Map<string, EntitySettings>();
  for (const [name, stated] of Object.entries(entities)) {
    const part = findPart(parts, name);
    if ('code' in part) problems.push(part);
    else if (!settings.has(part.key)) settings.set(part.key, stated);
    else problems.push({ code: 'AMBIGUOUS_NAME', message: `"${name}" is a second name for "${part.name}".` });
  }
  return settings;
}

function followedPorts(device: Device, steps: Step[]): DvPort[] {
  return steps
    .flatMap((step) =>
      step.type === 'dvTimings' && step.timings === 'detected' ? (device.ports[step.port] ?? []) : [],
    )
    .filter((port) => isSelected(device, port, steps));
}

export function wishesOf(profile: Profile, device: Device, pictureOf: PictureOf): Wishes {
  const problems: UserError[] = [];
  const sift = (wishes: (Step | UserError)[]): Step[] => {
    problems.push(...wishes.filter((wish) => 'code' in wish));
    return wishes.filter(isStep);
  };
  const links = sift(linkWishes(device.graph, partsOf(device.graph), profile.links ?? []));
  const linked = withLinks(device, links);
  const parts = partsOf(linked.graph);
  const settings = settingsByPart(parts, profile, problems);
  const carrier = new Carrier(linked);
  const groups = parts.map((part) => {
    const stated = settings.get(part.key) ?? {};
    const ports = sift(portWishes(device, part, stated));
    const followed = followedPorts(device, ports);
    const carried = carrier.carry(
      part,
      stated,
      followed.length > 0 ? pictureOf(part, followed, ports) : undefined,
    );
    const { early, late } = controlWishes(device, part, stated);
    return [...ports, ...sift([...early, ...formatWishes(device, part, carried), ...late])];
  });
  return { groups: [links, ...groups], problems };
}
