import { note } from '../../terminal/output.js';
import { printTable } from '../../terminal/table.js';
import { localTime } from '../../terminal/time.js';
import { Api } from '../api/api.js';
import { lastEntries } from '../api/pages.js';
import { type CommandFilter, CommandsDocument, HistoryDocument } from '../generated/graphql.js';
import { deviceHandle } from '../naming/devices.js';
import { CHANGE_CELLS, changeFilter, type ChangeFlags } from './changes.js';
import { exportChanges } from './export.js';

type HistoryFlags = ChangeFlags & { limit: number; commands?: boolean; format?: 'jsonl' | 'csv' };

const OLDER = 'There are older entries: raise --limit.';

async function listCommands(api: Api, filter: CommandFilter, flags: HistoryFlags): Promise<void> {
  const { entries, hasOlder } = await lastEntries(
    flags.limit,
    async (page) => (await api.query(CommandsDocument, { ...page, filter })).commands,
  );
  if (hasOlder) note(OLDER);
  await printTable(entries, flags, 'No commands.', {
    time: ({ createdAt }) => localTime(createdAt),
    where: ({ device, host }) => (device ? deviceHandle(device) : host?.name),
    actor: ({ actor }) => actor,
    mutation: ({ mutation }) => mutation,
    status: ({ status }) => ({ text: status, style: status === 'DONE' ? undefined : 'yellow' }),
    detail: ({ userErrors, steps }) =>
      userErrors[0]?.message.split('\n')[0] ?? steps.map(({ description }) => description).join('; '),
  });
}

export async function history(subject: string | undefined, flags: HistoryFlags): Promise<void> {
  const api = new Api(flags);
  const filter = await changeFilter(api, subject, flags);
  if (flags.format) return exportChanges(api, filter, flags.format);
  if (flags.commands) return listCommands(api, filter, flags);
  const { entries, hasOlder } = await lastEntries(
    flags.limit,
    async (page) => (await api.query(HistoryDocument, { ...page, filter })).changes,
  );
  if (hasOlder) note(OLDER);
  await printTable(entries, flags, 'No changes.', CHANGE_CELLS);
}
