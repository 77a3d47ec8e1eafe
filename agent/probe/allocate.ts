import type { ProbeRequest, ProbeResult } from '../../core/protocol/probe.js';
import { hasErrno } from '../../native/errors.js';
import type { KernelNode } from '../../native/node.js';
import type { BufferGrant } from '../../native/structs/buffers.js';
import type { Format } from '../../native/structs/video.js';
import { Refusal } from '../apply/refusal.js';
import { videoFormatOf } from '../read/spell.js';

type Wish = ProbeRequest['bufferSets'][number];
export type Allocation = Pick<ProbeResult, 'allocation' | 'bufferSets'>;

/** Buffers are kernel memory, which cannot be swapped out. */
const MAX_TOTAL_MIB = 512;

const imageSize = (format: Format): number => videoFormatOf(format).planes[0]?.sizeImage ?? 0;

/** Of several planes, the size is the first one's. */
function sized(format: Format, size: number | null): Format {
  if (size === null || format.kind === 'vbi') return format;
  if (format.kind === 'data') return { ...format, bufferSize: size };
  return {
    ...format,
    planes: format.planes.map((plane, place) => (place === 0 ? { ...plane, sizeImage: size } : plane)),
  };
}

export function requireModest(wishes: readonly Wish[], format: Format): void {
  const bytes = wishes.reduce((sum, { count, size }) => sum + count * (size ?? imageSize(format)), 0);
  if (bytes <= MAX_TOTAL_MIB * 2 ** 20) return;
  const message = `A probe takes at most ${MAX_TOTAL_MIB} MiB of buffers. Ask for fewer or smaller ones.`;
  throw new Refusal('INVALID_VALUE', message);
}

async function create(node: KernelNode, format: Format, { count, size }: Wish): Promise<BufferGrant> {
  try {
    return await node.createBuffers(count, sized(format, size));
  } catch (error) {
    if (!hasErrno(error, 'EINVAL') || size === null || size >= imageSize(format)) throw error;
    const message = `A buffer of ${size} bytes is too small for this format. Ask for at least ${imageSize(format)}.`;
    throw new Refusal('BUFFER_TOO_SMALL', message, error.errno);
  }
}

async function describe(
  node: KernelNode,
  type: number,
  { count }: Wish,
  grant: BufferGrant,
): Promise<Allocation['bufferSets'][number]> {
  const buffers = [];
  for (let index = grant.index; index < grant.index + grant.count; index++) {
    const { planes } = await node.queryBuffer(type, index);
    buffers.push({ index, planeLengths: planes.map(({ length }) => length) });
  }
  return { asked: count, granted: grant.count, buffers };
}

/** REQBUFS gives one set, of the format's own size. */
async function request(node: KernelNode, type: number, wishes: readonly Wish[]): Promise<Allocation> {
  const bufferSets: Allocation['bufferSets'] = [];
  for (const wish of wishes) {
    if (bufferSets.length > 0) bufferSets.push({ asked: wish.count, granted: 0, buffers: [] });
    else bufferSets.push(await describe(node, type, wish, await node.requestBuffers(type, wish.count)));
  }
  return { allocation: 'REQBUFS', bufferSets };
}

export async function allocate(
  node: KernelNode,
  format: Format,
  wishes: readonly Wish[],
): Promise<Allocation> {
  const bufferSets: Allocation['bufferSets'] = [];
  try {
    for (const wish of wishes) {
      bufferSets.push(await describe(node, format.type, wish, await create(node, format, wish)));
    }
    return { allocation: 'CREATE_BUFS', bufferSets };
  } catch (error) {
    if (hasErrno(error, 'ENOTTY')) return request(node, format.type, wishes);
    throw error;
  }
}
