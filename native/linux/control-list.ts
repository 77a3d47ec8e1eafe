import { hasErrno } from '../errors.js';
import { ENUMERATION_LIMIT } from '../node.js';
import type { ControlInfo } from '../structs/controls.js';

type Query = (id: number) => Promise<ControlInfo>;

const NEXT_OF_ANY_TYPE = 0xc0000000;
/** How cameras fail a single control. */
const BROKEN = ['EIO', 'EPIPE', 'ETIMEDOUT'];
/** Where the controls of a class start, counted from the class. */
const CLASS_BASE = 0x900;
const SEARCH_SPAN = 64;

/** Every control that answers. */
export async function listControls(query: Query): Promise<ControlInfo[]> {
  const controls: ControlInfo[] = [];
  let last = 0;
  for (let steps = 0; steps < ENUMERATION_LIMIT; steps++) {
    const next = await stepAfter(query, last);
    if (!next || next.id <= last) break;
    if ('type' in next) controls.push(next);
    last = next.id;
  }
  return controls;
}

/** The next control, only its id when it is broken, or undefined at the end. */
async function stepAfter(query: Query, last: number): Promise<ControlInfo | { id: number } | undefined> {
  const next = await ask(query, (last | NEXT_OF_ANY_TYPE) >>> 0);
  if (next !== 'broken') return next;
  // A failed step does not say which control failed. Asking for ids that do not exist never reaches the camera.
  const first = Math.max(last + 1, (last & 0xffff0000) + CLASS_BASE);
  for (let id = first; id < first + SEARCH_SPAN; id++) {
    const found = await ask(query, id);
    if (found) return found === 'broken' ? { id } : found;
  }
  return undefined;
}

async function ask(query: Query, id: number): Promise<ControlInfo | 'broken' | undefined> {
  try {
    return await query(id);
  } catch (error) {
    if (hasErrno(error, ...BROKEN)) return 'broken';
    if (hasErrno(error, 'EINVAL')) return undefined;
    throw error;
  }
}
