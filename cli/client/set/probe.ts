import fs from 'node:fs/promises';
import { note, print } from '../../terminal/output.js';
import { type Cell, columns } from '../../terminal/table.js';
import { Api } from '../api/api.js';
import { CaptureProbeDocument, type CaptureProbeMutation } from '../generated/graphql.js';
import { carriesVideo, chooseNode, nodeKind, partsOf } from '../naming/parts.js';
import { guardsOf, reportSteps, type WriteFlags } from './outcome.js';

const measured = (value: number | null | undefined, unit: string): string =>
  value == null ? 'unknown' : `${value.toFixed(2)} ${unit}`;

function resultRows(result: NonNullable<CaptureProbeMutation['captureProbe']['result']>): Cell[][] {
  const losses = (count: number): Cell => ({ text: String(count), style: count > 0 ? 'yellow' : undefined });
  const range =
    result.meanLatencyMs == null
      ? ''
      : ` (${result.minLatencyMs?.toFixed(2)} to ${result.maxLatencyMs?.toFixed(2)})`;
  return [
    ['format', result.format?.text],
    ['frames', result.frames],
    ['dropped', losses(result.droppedFrames)],
    ['damaged', losses(result.flaggedFrames)],
    ['rate', measured(result.frameRate, 'frames/s')],
    ['jitter', measured(result.jitterMs, 'ms')],
    ['latency', measured(result.meanLatencyMs, 'ms') + range],
  ];
}

export async function probe(
  device: string,
  flags: WriteFlags & { frames?: number; still?: string },
): Promise<void> {
  const api = new Api(flags);
  const nodes = (await partsOf(api, device)).interfaces.filter((node) => carriesVideo(node.captureQueue));
  const node = chooseNode(nodeKind('capture node'), nodes, device, flags.on);
  const input = {
    ...guardsOf(flags),
    interfaceId: node.id,
    frames: flags.frames,
    still: flags.still !== undefined,
  };
  const { still, ...outcome } = (await api.query(CaptureProbeDocument, { input })).captureProbe;
  if (outcome.result && !flags.json) await print(columns(resultRows(outcome.result)));
  if (still && flags.still) {
    await fs.writeFile(flags.still, still.base64, 'base64');
    note(`Saved ${flags.still} (${still.mediaType}, ${still.width}x${still.height}).`);
  }
  await reportSteps(outcome, flags);
}
