import { toDot } from '../../core/export/dot.js';
import { toJson } from '../../core/export/json.js';
import { toMediaCtl } from '../../core/export/media-ctl.js';
import type { Device } from '../../core/model/device.js';
import type { ViewFlags } from '../terminal/command.js';
import { deviceLines, deviceTitle, section } from '../terminal/device-view.js';
import { findingLines } from '../terminal/findings-view.js';
import { print, printJson, write } from '../terminal/output.js';
import { diagnose } from './doctor.js';
import { loadDevices } from './load.js';

const EXPORTERS = { 'media-ctl': toMediaCtl, dot: toDot, json: toJson };

export async function inspect(file: string | undefined, { json, format, all }: ViewFlags): Promise<void> {
  const { devices, warnings } = await loadDevices(file);
  if (json) return printJson({ devices, warnings });
  if (format) return write(devices.map(EXPORTERS[format]).join(''));
  const lines = (device: Device): string[] => [
    '',
    deviceTitle(device),
    ...deviceLines(device, all),
    ...section('Findings', findingLines(diagnose(device))),
  ];
  await print(devices.flatMap(lines).slice(1));
}
