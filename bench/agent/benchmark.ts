import { DEFAULT_POLL_MS, DEFAULT_SLOW_POLL_MS } from '../../agent/watch/options.js';
import { missingForLab } from '../../test/lab/requirements.js';
import type { Row } from '../harness/rows.js';
import { Guest } from './guest.js';
import { compareMemory, startBareNode } from './memory.js';
import { checkTools, compareFullRead, comparePoll } from './reading.js';
import { compareSignal } from './signal.js';

export async function run(): Promise<Row[]> {
  const missing = missingForLab([process.env.LAB_KERNEL ?? '6.12']);
  if (missing) {
    console.error(`The agent's benchmark is left out, since the kernel lab cannot boot. ${missing}`);
    return [];
  }
  const guest = await Guest.boot();
  await checkTools(guest);
  return [...(await withDefaults(guest)), ...(await withSlowPollAlone(guest))];
}

async function withDefaults(guest: Guest): Promise<Row[]> {
  const bareNode = await startBareNode(guest);
  const agent = await guest.startAgent();
  const poll = await comparePoll(
    'Agent: a poll of links and formats, unchanged',
    guest,
    agent,
    DEFAULT_POLL_MS,
  );
  const memory = await compareMemory(agent, bareNode);
  await Promise.all([agent.job.stop(), bareNode.job.stop()]);
  return [memory, poll];
}

async function withSlowPollAlone(guest: Guest): Promise<Row[]> {
  const agent = await guest.startAgent('--poll-interval 1h');
  return [
    await comparePoll('Agent: a poll of all state, unchanged', guest, agent, DEFAULT_SLOW_POLL_MS),
    await compareFullRead('Agent: a full read, reported to the gateway', guest, agent),
    ...(await compareSignal(guest)),
  ];
}
