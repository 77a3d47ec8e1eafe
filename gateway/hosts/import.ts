import { DumpError } from '../../core/dump/error.js';
import { parseDumps } from '../../core/dump/parse.js';
import type { Device } from '../../core/model/device.js';
import { hasLabels, plainName } from '../../core/model/host.js';
import { checkInput } from '../commands/check-input.js';
import type { Transaction } from '../commands/desk.js';
import { Refusal } from '../errors.js';
import { deviceFault } from '../ingest/apply-report.js';
import { deviceIdOf, recordDevice } from '../ingest/record-device.js';
import type { HostRecord } from '../store/records.js';
import { newHostId, recordHost } from './record-host.js';

export function readDump(text: string, previous: Device[] = []): ReturnType<typeof parseDumps> {
  try {
    return parseDumps(text, previous);
  } catch (error) {
    throw error instanceof DumpError ? new Refusal('INVALID_DUMP', error.message) : error;
  }
}

function importedHost({ draft, viewer, occasion }: Transaction, name: string): HostRecord {
  const known = draft.hosts.find('name', name);
  if (known?.state.origin === 'IMPORTED' && hasLabels(known.state.labels, viewer.labels)) return known;
  if (known)
    throw new Refusal(
      'HOST_NAME_TAKEN',
      `A host named ${name} exists, and an import may not overwrite it. Pick another name.`,
    );
  const unknown = { kernel: null, architecture: null, agentVersion: null };
  const flags = { readOnly: true, allowsStills: false, online: false, retired: false };
  const host: HostRecord = {
    id: newHostId(draft, 'imported', name, JSON.stringify(viewer.labels)),
    state: { name, origin: 'IMPORTED', labels: {}, ...unknown, ...flags },
    addedAt: draft.now,
    changedAt: draft.now,
    ownLabels: {},
    assignedLabels: viewer.labels,
    machine: null,
    credentialHash: null,
  };
  return recordHost(draft, host, occasion);
}

/** Devices of the host that the text does not mention stay, since a dump shows one media device. */
export function importDump(
  transaction: Transaction,
  { hostName, text }: { hostName: string; text: string },
): { hostId: string; deviceIds: string[]; warnings: string[] } {
  const { draft, occasion } = transaction;
  const { id: hostId } = importedHost(transaction, checkInput('hostName', plainName, hostName));
  const { devices, warnings } = readDump(
    text,
    draft.devicesOf(hostId).map(({ device }) => device),
  );
  for (const device of devices) {
    const fault = deviceFault(draft, hostId, device);
    if (fault) throw new Refusal('INVALID_DUMP', fault);
    recordDevice(draft, hostId, device, occasion);
  }
  transaction.concerns(hostId);
  return { hostId, deviceIds: devices.map(({ key }) => deviceIdOf(hostId, key)), warnings };
}
