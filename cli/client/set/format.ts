import { Api } from '../api/api.js';
import {
  PadFormatSetDocument,
  PadIntervalSetDocument,
  VideoFormatSetDocument,
  VideoIntervalSetDocument,
} from '../generated/graphql.js';
import { choose, type Kind } from '../naming/choose.js';
import { carriesVideo, chooseNode, nodeKind, type Parts, partsOf, splitPad } from '../naming/parts.js';
import { guardsOf, reportSteps, type WriteFlags } from './outcome.js';

const ENTITY: Kind<Parts['entities'][number]> = {
  noun: 'entity',
  names: ({ name }) => [name],
  row: ({ name }) => [name],
};

async function findTarget(
  api: Api,
  name: string,
  on: string | undefined,
): Promise<{ padId: string } | { interfaceId: string }> {
  const { entities, interfaces } = await partsOf(api, name);
  const { entity: wanted, index } = splitPad(on ?? '');
  if (index === undefined) {
    const nodes = interfaces.filter(({ captureQueue, outputQueue }) =>
      carriesVideo(captureQueue ?? outputQueue),
    );
    return { interfaceId: chooseNode(nodeKind('video node'), nodes, name, on).id };
  }
  const entity = choose(ENTITY, entities, wanted);
  const pad = entity.pads.find((candidate) => candidate.index === index);
  if (!pad) throw new Error(`"${entity.name}" has no pad ${index}.`);
  return { padId: pad.id };
}

function parseFormat(text: string): { code?: string; width?: number; height?: number } {
  const [, code, width, height] = /^(?:([^/]+)\/)?(\d{1,9})x(\d{1,9})$/.exec(text) ?? [];
  if (width !== undefined) return { code, width: Number(width), height: Number(height) };
  if (/^[^/]+$/.test(text)) return { code: text };
  throw new Error(`"${text}" is no format. Give a code, a size or both, as in YUYV/1280x720.`);
}

export async function setFormat(
  name: string,
  text: string,
  flags: WriteFlags & { field?: string },
): Promise<void> {
  const api = new Api(flags);
  const { code, ...size } = parseFormat(text);
  const target = await findTarget(api, name, flags.on);
  const common = { ...guardsOf(flags), ...size, field: flags.field };
  const { outcome } = await ('padId' in target
    ? api.query(PadFormatSetDocument, { input: { ...common, ...target, code } })
    : api.query(VideoFormatSetDocument, { input: { ...common, ...target, pixelFormat: code } }));
  await reportSteps(outcome, flags);
}

export async function setFrameInterval(name: string, text: string, flags: WriteFlags): Promise<void> {
  const api = new Api(flags);
  const [, numerator, denominator] = /^(\d{1,9})\/(\d{1,9})$/.exec(text) ?? [];
  if (numerator === undefined)
    throw new Error(`"${text}" is no interval. Give a fraction of a second, as in 1/30.`);
  const target = await findTarget(api, name, flags.on);
  const common = {
    ...guardsOf(flags),
    interval: { numerator: Number(numerator), denominator: Number(denominator) },
  };
  const { outcome } = await ('padId' in target
    ? api.query(PadIntervalSetDocument, { input: { ...common, ...target } })
    : api.query(VideoIntervalSetDocument, { input: { ...common, ...target } }));
  await reportSteps(outcome, flags);
}
