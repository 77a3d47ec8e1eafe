import { readText } from '../../terminal/input.js';
import { Api } from '../api/api.js';
import { DeviceConfigureDocument, FindingFixDocument, LinkSetupDocument } from '../generated/graphql.js';
import { bestMatches, choose, type Kind, withCandidates } from '../naming/choose.js';
import { findDevice } from '../naming/devices.js';
import { type Parts, partsOf, splitPad } from '../naming/parts.js';
import { guardsOf, reportSteps, type WriteFlags } from './outcome.js';

type Link = Parts['dataLinks'][number];

const LINK: Kind<Link> = { noun: 'link', names: ({ label }) => [label], row: ({ label }) => [label] };
const ENTITY_NAME: Kind<string> = { noun: 'entity', names: (name) => [name], row: (name) => [name] };

function findLink({ entities, dataLinks }: Parts, source: string, sink: string): Link {
  const names = entities.map(({ name }) => name);
  const endsAt = (end: 'source' | 'sink', text: string): Link[] => {
    const { entity, index } = splitPad(text);
    const matches = bestMatches(ENTITY_NAME, names, entity);
    const named = matches.length > 0 ? matches : [choose(ENTITY_NAME, names, entity)];
    return dataLinks.filter(
      ({ [end]: pad }) => named.includes(pad.entity.name) && (index ?? pad.index) === pad.index,
    );
  };
  const [from, to] = [endsAt('source', source), endsAt('sink', sink)];
  const links = from.filter((link) => to.includes(link));
  if (links.length > 1) throw withCandidates('That fits more than one link:', LINK, links);
  if (links[0]) return links[0];
  const near = [...from, ...to];
  throw withCandidates(
    `No link leads from ${source} to ${sink}.${near.length > 0 ? ' There are:' : ''}`,
    LINK,
    near,
  );
}

export async function setLink(
  name: string,
  source: string,
  sink: string,
  state: string,
  flags: WriteFlags & { switch?: boolean },
): Promise<void> {
  const api = new Api(flags);
  const link = findLink(await partsOf(api, name), source, sink);
  const input = { ...guardsOf(flags), linkId: link.id, enabled: state === 'on', switchSink: flags.switch };
  await reportSteps((await api.query(LinkSetupDocument, { input })).linkSetup, flags);
}

const joined = async (texts: string[] = []): Promise<string> =>
  (await Promise.all(texts.map(async (text) => (text === '-' ? readText(text) : text)))).join('\n');

export async function configure(
  name: string,
  flags: WriteFlags & { reset?: boolean; links?: string[]; setV4l2?: string[] },
): Promise<void> {
  const api = new Api(flags);
  const { reset, links = [], setV4l2 = [] } = flags;
  const texts = [...links, ...setV4l2];
  if (!reset && texts.length === 0) throw new Error('Give -r, -l or -V.');
  if (texts.filter((text) => text === '-').length > 1)
    throw new Error('Standard input can be read only once.');
  const { key } = await findDevice(api, name);
  const input = {
    ...guardsOf(flags),
    deviceId: key,
    reset,
    links: await joined(links),
    formats: await joined(setV4l2),
  };
  await reportSteps((await api.query(DeviceConfigureDocument, { input })).deviceConfigure, flags);
}

export async function fix(name: string, code: string | undefined, flags: WriteFlags): Promise<void> {
  const api = new Api(flags);
  const { findings } = await partsOf(api, name);
  // What is only INFO, such as a spare sensor, is left alone unless it is named.
  const wanted = findings.filter((found) =>
    code === undefined ? found.severity !== 'INFO' : found.code === code.toUpperCase(),
  );
  const finding = wanted.find((found) => found.fix);
  if (!finding)
    throw new Error(
      wanted[0]
        ? `No write can fix this: ${wanted[0].message}`
        : `${name} has no ${code ?? 'ERROR or WARNING'} finding.`,
    );
  const input = { ...guardsOf(flags), findingId: finding.id };
  await reportSteps((await api.query(FindingFixDocument, { input })).findingFix, flags);
}
