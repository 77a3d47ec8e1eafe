import { createRequire } from 'node:module';
import { megabytes, type Row, times } from '../harness/rows.js';
import { type Guest, GuestProcess } from './guest.js';

const TARGET = 1.5;

/** `require` is the stricter peer: importing `ws` costs Node 20 another 5 MB. */
export function startBareNode({ lab }: Guest): Promise<GuestProcess> {
  const ws = createRequire(import.meta.url).resolve('ws');
  return GuestProcess.start(lab, `node -e 'require(process.argv[1]); setInterval(() => {}, 1e9)' '${ws}'`);
}

export async function compareMemory(agent: GuestProcess, bareNode: GuestProcess): Promise<Row> {
  const [ours, theirs] = [await agent.residentBytes(), await bareNode.residentBytes()];
  return {
    work: 'Agent: resident memory, idle',
    figure: megabytes(ours),
    peer: `${megabytes(theirs)}, Node with ws`,
    ratio: times(ours / theirs),
    target: `at most ${times(TARGET)}`,
    hit: ours / theirs <= TARGET,
  };
}
