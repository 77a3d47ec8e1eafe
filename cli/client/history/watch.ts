import { jsonLine, note, print } from '../../terminal/output.js';
import { columns } from '../../terminal/table.js';
import { Api } from '../api/api.js';
import { follow } from '../api/subscribe.js';
import { CursorDocument, WatchDocument } from '../generated/graphql.js';
import { CHANGE_CELLS, changeFilter, type ChangeFlags } from './changes.js';

export async function watch(
  subject: string | undefined,
  flags: ChangeFlags & { after?: string; limit?: number },
): Promise<void> {
  const api = new Api(flags);
  const filter = await changeFilter(api, subject, flags);
  const { cursor } = await api.query(CursorDocument, {});
  let after = flags.after ?? cursor;
  let left = flags.limit ?? Infinity;
  // Columns widen as rows arrive, and stay wide.
  const widths: number[] = [];
  note(`Watching for changes after ${after}.`);
  for await (const { changes: change } of follow(api, WatchDocument, () => ({ filter, after }))) {
    after = change.cursor;
    const row = Object.values(CHANGE_CELLS).map((cell) => cell(change));
    await print(flags.json ? [jsonLine(change)] : columns([row], '', widths));
    if (--left === 0) return;
  }
}
