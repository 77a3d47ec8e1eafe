import { ExitCode } from '../../terminal/command.js';
import { note, paint, print, printJson } from '../../terminal/output.js';
import { localTime, parseTime } from '../../terminal/time.js';
import { Api } from '../api/api.js';
import { type DevicePointInput, DiffDocument, type DiffSideFragment } from '../generated/graphql.js';
import { deviceHandle, findDevice } from '../naming/devices.js';
import type { ClientFlags } from '../options.js';

function momentOf(text: string | undefined): Omit<DevicePointInput, 'id'> {
  if (text === undefined) return {};
  return /^r\d{1,9}$/.test(text) ? { revision: Number(text.slice(1)) } : { at: parseTime(text) };
}

const sideText = (side: DiffSideFragment | null | undefined): string =>
  side
    ? `${deviceHandle(side)}, revision ${side.revision} of ${localTime(side.changedAt)}`
    : 'not known then';

export async function diff(
  name: string,
  other: string | undefined,
  flags: ClientFlags & { from?: string; to?: string },
): Promise<void> {
  const api = new Api(flags);
  if (other === undefined && flags.from === undefined)
    throw new Error('Give another device, or a time with --from.');
  const from = { ...momentOf(flags.from), id: (await findDevice(api, name)).key };
  const to = {
    ...momentOf(flags.to),
    id: other === undefined ? from.id : (await findDevice(api, other)).key,
  };
  const { diff: result } = await api.query(DiffDocument, { from, to });
  if (!result) throw new Error(`No device is named "${name}".`);
  for (const [point, side] of [
    [from, result.from],
    [to, result.to],
  ] as const) {
    if (!side && point.revision != null) throw new Error(`The device has no revision ${point.revision}.`);
  }
  if (result.differences.length > 0) process.exitCode = ExitCode.NEGATIVE;
  if (flags.json) return printJson(result);
  if (result.differences.length === 0) return note('No differences.');
  await print([
    paint(`--- ${sideText(result.from)}`, 'bold'),
    paint(`+++ ${sideText(result.to)}`, 'bold'),
    ...result.differences.map(({ summary }) => paint(summary)),
  ]);
}
