import type { Device, Health } from '../model/device.js';
import type { Route } from '../model/formats.js';
import { type Graph, isEnabled } from '../model/graph.js';
import { entityLabel, interfaceLabel, linkLabel, padLabel } from '../model/labels.js';
import { padByKey } from '../model/navigate.js';
import { own } from '../model/primitives.js';
import { routeText } from '../text/notation.js';
import { shorten } from '../text/shorten.js';
import { RouteFlag } from '../vocabulary/media.js';
import { hasFlag } from '../vocabulary/names.js';
import type { Difference } from './diff.js';
import { controlSummary, nodeSummary, portSummary, streamSummary } from './state-summary.js';
import { hexText, partChange, transition, valueText, words } from './values.js';

const MAX_SUMMARY_LENGTH = 200;

const capitalized = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

function healthSummary(field: string, health: Health): string {
  if (field === 'unresponsive') return health.unresponsive ? 'Stopped responding' : 'Responds again';
  if (field === 'flapping') return health.flapping ? 'Started flapping' : 'Stopped flapping';
  const nodes = health.problems.map(({ path, errno }) => (errno === null ? path : `${path} (${errno})`));
  return nodes.length > 0 ? `Cannot read ${nodes.join(', ')}` : 'All nodes can be read again';
}

function graphSummary({ path, before, after }: Difference, old: Graph, graph: Graph): string {
  const [, section, key = ''] = path;
  if (section === 'entities') return partChange(`Entity ${entityLabel(graph, key)}`, before, after);
  if (section === 'interfaces') return partChange(`Interface ${interfaceLabel(graph, key)}`, before, after);
  const [link, oldLink] = [own(graph.links, key), own(old.links, key)];
  const subject = `Link ${link ? linkLabel(graph, link) : key}`;
  if (link && oldLink && isEnabled(link) !== isEnabled(oldLink)) {
    return `${subject} ${isEnabled(link) ? 'enabled' : 'disabled'}`;
  }
  return partChange(subject, before, after);
}

function routesText(routes: readonly Route[] = []): string {
  const state = ({ flags }: Route): string => (hasFlag(flags, RouteFlag.ACTIVE) ? '' : ' (inactive)');
  return routes.map((route) => routeText(route) + state(route)).join(', ') || 'none';
}

function padName(graph: Graph, key: string): string {
  const pad = padByKey(graph, key);
  return pad ? padLabel(graph, pad) : key;
}

function sentence(difference: Difference, before: Device, after: Device): string {
  const [section, key = '', field] = difference.path;
  // What was removed has its name only in the older graph.
  const { graph } = difference.after === undefined ? before : after;
  const part = (subject: string): string => partChange(subject, difference.before, difference.after);
  switch (section as Exclude<keyof Device, 'key'>) {
    case 'info': {
      const text = key === 'hardwareRevision' ? hexText : valueText;
      return `${capitalized(words(key))}: ${transition(difference.before, difference.after, text)}`;
    }
    case 'health':
      return healthSummary(key, after.health);
    case 'graph':
      return graphSummary(difference, before.graph, graph);
    case 'routes': {
      const [old, now] = [before, after].map(({ routes }) => routesText(own(routes, key)));
      const subject = `Routes of ${entityLabel(graph, key)}`;
      return old === now ? part(subject) : `${subject}: now ${now}; before ${old}`;
    }
    case 'pads':
      return streamSummary(padName(graph, key), field, own(before.pads, key), own(after.pads, key));
    case 'nodes':
      return nodeSummary(difference, interfaceLabel(graph, key), before, after);
    case 'ports':
      return portSummary(difference, before, after);
    case 'controls':
      return controlSummary(difference, interfaceLabel(graph, key), before, after);
    case 'controlDefinitions':
      return part(
        `${field === undefined ? 'Controls' : `Control ${field}`} on ${interfaceLabel(graph, key)}`,
      );
    case 'offers': {
      const owner = key === 'pads' ? padName(graph, field ?? '') : interfaceLabel(graph, field ?? '');
      return part(`Formats on offer at ${owner}`);
    }
    case 'timingLists':
      return part(`Timings on offer at ${(own(after.ports, key) ?? own(before.ports, key))?.name ?? key}`);
  }
}

/** One short, printable line for a person about one of the differences between `before` and `after`. */
export const summarize = (difference: Difference, before: Device, after: Device): string =>
  shorten(sentence(difference, before, after), MAX_SUMMARY_LENGTH);
