import { ExitCode } from '../../terminal/command.js';
import { note, paint, print, printJson, progress } from '../../terminal/output.js';
import { columns, printTable } from '../../terminal/table.js';
import { localTime } from '../../terminal/time.js';
import { Api } from '../api/api.js';
import { allPages } from '../api/pages.js';
import { follow } from '../api/subscribe.js';
import {
  RolloutCancelDocument,
  type RolloutFactsFragment,
  RolloutProblemsDocument,
  RolloutProgressDocument,
  RolloutsDocument,
  RolloutStartDocument,
} from '../generated/graphql.js';
import { deviceHandle } from '../naming/devices.js';
import { deviceFilter, type FilterFlags } from '../naming/filter.js';
import type { ClientFlags } from '../options.js';
import { report } from '../report.js';

function tally(rollout: RolloutFactsFragment): string {
  const counts = (['applied', 'unchanged', 'failed', 'skipped'] as const)
    .filter((outcome) => rollout[outcome] > 0)
    .map((outcome) => `, ${rollout[outcome]} ${outcome}`);
  return `${rollout.total - rollout.pending} of ${rollout.total} done${counts.join('')}`;
}

const summary = (rollout: RolloutFactsFragment): string =>
  paint(`${rollout.status}: ${tally(rollout)}.${rollout.reason ? ` ${rollout.reason}` : ''}`);

async function endOf(api: Api, id: string): Promise<RolloutFactsFragment> {
  // Where a line cannot overwrite itself, as in a CI log, each batch gets its own.
  const show = process.stderr.isTTY ? progress : note;
  for await (const { rolloutProgress: rollout } of follow(api, RolloutProgressDocument, () => ({ id }))) {
    if (rollout.status !== 'RUNNING') return rollout;
    show(tally(rollout));
  }
  throw new Error(`The gateway stopped reporting. Go on with: mediafleet profile wait ${id}`);
}

export async function waitForRollout(id: string, flags: ClientFlags): Promise<void> {
  const api = new Api(flags);
  const rollout = await endOf(api, id).finally(() => progress(''));
  const problems = await allPages(async (page) => {
    const { rollout: found } = await api.query(RolloutProblemsDocument, { ...page, id });
    return found?.targets ?? { nodes: [], pageInfo: { hasNextPage: false } };
  });
  if (rollout.status !== 'COMPLETED' || rollout.failed > 0) process.exitCode = ExitCode.NEGATIVE;
  if (flags.json) return printJson({ ...rollout, problems });
  const rows = problems.map(({ status, device, error }) => [
    status.toLowerCase(),
    device && deviceHandle(device),
    error?.message,
  ]);
  await print([...columns(rows), summary(rollout)]);
}

type StartFlags = ClientFlags &
  FilterFlags & { batchSize?: number; maxFailures?: number; pause?: number; detach?: boolean };

export async function startRollout(name: string, flags: StartFlags): Promise<void> {
  const api = new Api(flags);
  const { batchSize, maxFailures, pause = 0 } = flags;
  const input = {
    name,
    filter: await deviceFilter(api, flags),
    batchSize,
    maxFailures,
    pauseSeconds: pause / 1000,
  };
  const { rolloutStart } = await api.query(RolloutStartDocument, { input });
  const id = rolloutStart.rollout?.id;
  if (id === undefined || flags.detach) return report(rolloutStart, flags, [paint(id ?? '')]);
  note(`It goes on if this command ends. To stop it: mediafleet profile cancel ${id}`);
  await waitForRollout(id, flags);
}

export async function cancelRollout(id: string, flags: ClientFlags): Promise<void> {
  const { rolloutCancel } = await new Api(flags).query(RolloutCancelDocument, { input: { rolloutId: id } });
  await report(rolloutCancel, flags, rolloutCancel.rollout ? [summary(rolloutCancel.rollout)] : []);
}

export async function listRollouts(profile: string | undefined, flags: ClientFlags): Promise<void> {
  const api = new Api(flags);
  const rollouts = await allPages(
    async (page) => (await api.query(RolloutsDocument, { ...page, profile })).rollouts,
  );
  await printTable(rollouts, flags, 'No rollouts.', {
    rollout: ({ id }) => id,
    profile: ({ profile: { name, version } }) => `${name}@${version}`,
    started: ({ createdAt, createdBy }) => `${localTime(createdAt)} by ${createdBy}`,
    status: ({ status }) => ({ text: status, style: status === 'STOPPED' ? 'red' : undefined }),
    progress: tally,
  });
}
