import path from 'node:path';
import { plural } from '../../../core/text/shorten.js';
import { readText } from '../../terminal/input.js';
import { note } from '../../terminal/output.js';
import { columns } from '../../terminal/table.js';
import { Api } from '../api/api.js';
import { DeviceImportDocument } from '../generated/graphql.js';
import { deviceHandle } from '../naming/devices.js';
import type { ClientFlags } from '../options.js';
import { report } from '../report.js';

export async function importDump(file: string, flags: ClientFlags & { host?: string }): Promise<void> {
  const api = new Api(flags);
  if (file === '-' && flags.host === undefined) throw new Error('Name the host with --host.');
  const input = { hostName: flags.host ?? path.parse(file).name, text: await readText(file) };
  const { deviceImport: payload } = await api.query(DeviceImportDocument, { input });
  for (const warning of payload.warnings) note(`warning: ${warning}`);
  const rows = payload.devices.map((device) => [
    `Imported ${deviceHandle(device)}`,
    device.name,
    plural(device.findings.length, 'finding'),
  ]);
  await report(payload, flags, columns(rows));
}
