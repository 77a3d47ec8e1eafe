import { parseDumps } from '../dump/parse.js';
import { toMediaCtl } from '../export/media-ctl.js';
import type { Device } from '../model/device.js';
import { type Graph, PAD_SINK, PAD_SOURCE } from '../model/graph.js';
import { own } from '../model/primitives.js';
import { alignKeys } from './align.js';
import { diffDevices, type Difference } from './diff.js';
import { summarize } from './summary.js';

export type Contrast = Difference & { summary: string };

function adopt<Part extends object>(part: Part, model: Part, fields: readonly (keyof Part)[]): Part {
  return { ...part, ...Object.fromEntries(fields.map((field) => [field, model[field]])) };
}

function mergeParts<Part>(
  parts: Record<string, Part>,
  models: Record<string, Part>,
  merge: (part: Part, model: Part) => Part,
): Record<string, Part> {
  return Object.fromEntries(
    Object.entries(parts).map(([key, part]) => {
      const model = own(models, key);
      return [key, model ? merge(part, model) : part];
    }),
  );
}

/** Takes from `model` all that differs between any two devices, however alike they behave. */
function withoutNoise(device: Device, model: Device): Device {
  const { entities, interfaces, links } = device.graph;
  const unknownLinks = (graph: Graph, wanted: boolean): Graph['links'] =>
    Object.fromEntries(Object.entries(graph.links).filter(([, { kind }]) => (kind === 'unknown') === wanted));
  return {
    ...device,
    info: adopt(device.info, model.info, [
      'origin',
      'serial',
      'busInfo',
      'physicalPath',
      'mediaPath',
      'topologyVersion',
    ]),
    graph: {
      entities: mergeParts(entities, model.graph.entities, (entity, twin) =>
        adopt(entity, twin, ['kernelId', 'name']),
      ),
      interfaces: mergeParts(interfaces, model.graph.interfaces, (node, twin) =>
        adopt(node, twin, ['kernelId', 'path', 'major', 'minor']),
      ),
      // A link of unknown kind is nothing but two kernel ids.
      links: { ...unknownLinks({ entities, interfaces, links }, false), ...unknownLinks(model.graph, true) },
    },
    nodes: mergeParts(device.nodes, model.nodes, (node, twin) => ({
      ...node,
      description: adopt(node.description, twin.description, ['busInfo']),
    })),
    ports: mergeParts(device.ports, model.ports, (port, twin) => adopt(port, twin, ['name'])),
  };
}

/** Only what every version of `media-ctl -p` prints, so that what a dump cannot tell is no difference. */
function asDumped(device: Device): Device {
  const isDumpable = device.info.origin !== 'IMPORTED' && Object.keys(device.graph.entities).length > 0;
  const [dumped = device] = isDumpable ? parseDumps(toMediaCtl(device)).devices : [];
  const entities = Object.entries(dumped.graph.entities).map(([key, entity]) => {
    const pads = entity.pads.map((pad) => ({ ...pad, flags: pad.flags & (PAD_SINK | PAD_SOURCE) }));
    return [key, { ...entity, pads }];
  });
  return {
    ...dumped,
    health: device.health,
    graph: { ...dumped.graph, entities: Object.fromEntries(entities) },
  };
}

/**
 * How `second` differs from `first`, where they are different devices. Parts are matched across bus, node and
 * instance numbers, and go by their names in `first`.
 */
export function compareDevices(first: Device, second: Device): Contrast[] {
  const hasDump = [first, second].some(({ info }) => info.origin === 'IMPORTED');
  const [a, b] = hasDump ? [asDumped(first), asDumped(second)] : [first, second];
  const twin = withoutNoise(alignKeys(b, a), a);
  return diffDevices(a, twin).map((difference) => ({
    ...difference,
    summary: summarize(difference, a, twin),
  }));
}
