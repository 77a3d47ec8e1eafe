import { CHANGE_KINDS } from '../../../core/diff/kinds.js';
import { didYouMean } from '../../../core/text/near-names.js';
import type { Style } from '../../terminal/output.js';
import type { Cell } from '../../terminal/table.js';
import { localTime, optionalTime } from '../../terminal/time.js';
import type { Api } from '../api/api.js';
import type { ChangeFilter, ChangeKind, ShownChangeFragment } from '../generated/graphql.js';
import { deviceHandle, findDevice } from '../naming/devices.js';
import { hostNamed } from '../naming/hosts.js';
import { type ClientFlags, type LabelFlag, labelList } from '../options.js';

export type ChangeFlags = ClientFlags &
  LabelFlag & { kind?: string[]; actor?: string; since?: string; until?: string };

function kindsLike(word: string): ChangeKind[] {
  const all = Object.keys(CHANGE_KINDS) as ChangeKind[];
  const wanted = word.toUpperCase().replaceAll('-', '_');
  const kinds = all.filter((kind) => kind.startsWith(wanted));
  if (kinds.length > 0) return kinds;
  const subjects = new Set(all.map((kind) => kind.replace(/_.*/, '').toLowerCase()));
  throw new Error(
    `"${word}" is no kind of change.${didYouMean(wanted, [...subjects, ...all]) || ` There are: ${[...subjects].join(', ')}.`}`,
  );
}

/** `subject` is a host's whole name, or else names a device. */
export async function changeFilter(
  api: Api,
  subject: string | undefined,
  flags: ChangeFlags,
): Promise<ChangeFilter> {
  const filter = {
    kinds: flags.kind?.flatMap(kindsLike),
    labels: labelList(flags.label),
    actor: flags.actor,
    since: optionalTime(flags.since),
    until: optionalTime(flags.until),
  };
  if (subject === undefined) return filter;
  const host = await hostNamed(api, subject);
  return host
    ? { ...filter, hostName: host.name }
    : { ...filter, deviceId: (await findDevice(api, subject)).key };
}

const STYLES: Partial<Record<ChangeKind, Style>> = {
  HOST_OFFLINE: 'red',
  HISTORY_GAP: 'red',
  DEVICE_REMOVED: 'yellow',
  FINDING_OPENED: 'yellow',
  FINDING_CLEARED: 'green',
};

export const CHANGE_CELLS: Record<string, (change: ShownChangeFragment) => Cell> = {
  time: ({ observedAt, estimated }) => localTime(observedAt) + (estimated ? '~' : ''),
  where: ({ device, host }) => (device ? deviceHandle(device) : host?.name),
  actor: ({ actor }) => actor,
  change: ({ kind, summary }) => ({ text: summary, style: STYLES[kind] }),
};
