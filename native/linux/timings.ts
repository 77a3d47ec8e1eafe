import { hasErrno } from '../errors.js';
import type { TimingCalls } from '../node.js';
import type { DvTimings } from '../structs/dv-timings.js';
import type { DeviceFile, Holding } from './file.js';
import { Request } from './request.js';
import { unpack } from './struct.js';

const EDID_BLOCK = 128;

const blocksIn = (request: Request, answer: Buffer): number =>
  unpack<{ blocks: number }>(request.layout, answer).blocks;

export function timingCalls(file: DeviceFile): TimingCalls {
  return {
    enumDvTimings: (pad) => file.values('VIDIOC_ENUM_DV_TIMINGS', { pad }),
    getDvTimingsCap: (pad) => file.value('VIDIOC_DV_TIMINGS_CAP', { pad }),
    async queryDvTimings() {
      const request = new Request('VIDIOC_QUERY_DV_TIMINGS');
      const { errno = null, bytes } = await file.attempt(request);
      if (errno === 'ENOLINK' || errno === 'ENOLCK' || errno === 'ENODATA') return { errno, timings: null };
      if (errno !== null && errno !== 'ERANGE') throw file.failure(request, errno);
      return { errno, timings: unpack<Holding<DvTimings>>(request.layout, bytes).value };
    },
    getDvTimings: () => file.value('VIDIOC_G_DV_TIMINGS'),
    setDvTimings: (value) => file.value('VIDIOC_S_DV_TIMINGS', { value }),
    getEdid: (pad) =>
      readEdid(file, pad).catch((error: unknown) => {
        if (hasErrno(error, 'ENODATA')) return new Uint8Array();
        throw error;
      }),
    async setEdid(pad, edid) {
      if (edid.length % EDID_BLOCK !== 0) {
        throw new RangeError(`An EDID has whole blocks of ${EDID_BLOCK} bytes, not ${edid.length} bytes`);
      }
      const request = new Request('VIDIOC_S_EDID', { pad, blocks: edid.length / EDID_BLOCK });
      const start = request.attach('edid', edid.length);
      request.bytes.set(edid, start);
      const { errno, bytes } = await file.attempt(request);
      if (errno)
        throw file.failure(request, errno, errno === 'E2BIG' ? { maxBlocks: blocksIn(request, bytes) } : {});
    },
  };
}

async function readEdid(file: DeviceFile, pad: number): Promise<Uint8Array> {
  const { blocks } = await file.call<{ blocks: number }>('VIDIOC_G_EDID', { pad });
  if (blocks === 0) return new Uint8Array();
  const request = new Request('VIDIOC_G_EDID', { pad, blocks });
  const start = request.attach('edid', blocks * EDID_BLOCK);
  const answer = await file.send(request);
  return new Uint8Array(answer.subarray(start, start + blocksIn(request, answer) * EDID_BLOCK));
}
