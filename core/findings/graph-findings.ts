import { padKey } from '../identity/keys.js';
import type { Device } from '../model/device.js';
import { isEnabled, type PadRef } from '../model/graph.js';
import { entityLabel, linkLabel } from '../model/labels.js';
import { dataLinks, type KeyedLink } from '../model/navigate.js';
import { isOpen, openPath, pathToCapture } from '../pipeline/path.js';
import { isOrigin, padsOf } from '../pipeline/roles.js';
import { pipelineOf } from '../pipeline/walk.js';
import { type Finding, finding } from './finding.js';
import { mendPipeline } from './mend.js';
import { crowdedSinkFindings, openPadFindings, validate, withFix } from './validation.js';

/** A source pad of a sensor or receiver, with its best path to a capture node. */
interface Feed {
  pad: PadRef;
  path: KeyedLink[];
}

const feedsOf = (device: Device, entity: string): Feed[] =>
  padsOf(device.graph, entity, 'source').flatMap((pad) => {
    const path = pathToCapture(device, pad);
    return path ? [{ pad, path }] : [];
  });

function liveFindings(device: Device, feeds: Feed[]): Finding[] {
  const covered = new Set<string>();
  return feeds.flatMap(({ pad }) => {
    if (covered.has(padKey(pad))) return [];
    const pipeline = pipelineOf(device, pad);
    for (const key of pipeline.keys()) covered.add(key);
    const pads = [...pipeline.values()];
    const found = [
      ...validate(device, pads),
      ...pads.flatMap((member) => crowdedSinkFindings(device, member)),
    ];
    return withFix(found, () => mendPipeline(device, pad));
  });
}

/** A spare source is normal. It is a fault only where nothing else can be captured. */
function idleFindings(device: Device, { pad, path }: Feed, isSpare: boolean): Finding[] {
  const { graph } = device;
  const closed = path.filter((link) => !isEnabled(link));
  const labels = closed.map((link) => linkLabel(graph, link)).join(' and ');
  const message = `${entityLabel(graph, pad.entity)} has no enabled path to a capture node. Enabling ${labels} gives it one.`;
  const subjects = [{ type: 'entity' as const, key: pad.entity }];
  const ends = isSpare ? [] : closed.flatMap(({ source, sink }) => [source, sink]);
  const found = [
    finding('SOURCE_NOT_ROUTED', isSpare ? 'INFO' : 'WARNING', message, { subjects }),
    ...ends.flatMap((end) => openPadFindings(device, end, 'WARNING')),
  ];
  return withFix(found, () => mendPipeline(device, pad, openPath(graph, path)));
}

/** Only pipelines that join a source to a capture node are validated: the rest of a graph may be in any state. */
export function graphFindings(device: Device): Finding[] {
  const sources = Object.keys(device.graph.entities)
    .filter((entity) => isOrigin(device, entity))
    .map((entity) => feedsOf(device, entity));
  const live = sources.flat().filter(({ path }) => isOpen(path));
  const idle = sources.flatMap((feeds) => (feeds.some(({ path }) => isOpen(path)) ? [] : feeds.slice(0, 1)));
  const found = new Map<string, Finding>();
  const add = (item: Finding): unknown => found.has(item.key) || found.set(item.key, item);
  liveFindings(device, live).forEach(add);
  idle.flatMap((feed) => idleFindings(device, feed, live.length > 0)).forEach(add);
  for (const { sink } of dataLinks(device.graph).filter(isEnabled)) {
    const crowded = crowdedSinkFindings(device, sink).filter(({ key }) => !found.has(key));
    withFix(crowded, () => mendPipeline(device, sink)).forEach(add);
  }
  return [...found.values()];
}
