import { readBytes } from '../../terminal/input.js';
import { Api } from '../api/api.js';
import { DvTimingsSetDocument, EdidClearDocument, EdidSetDocument } from '../generated/graphql.js';
import { choose } from '../naming/choose.js';
import { type Parts, partsOf, portKind } from '../naming/parts.js';
import { guardsOf, reportSteps, type WriteFlags } from './outcome.js';

/** Without `on`, a receiver that is in use comes before those that are not. */
function choosePort(noun: string, ports: Parts['dvPorts'], on: string | undefined): string {
  const active = ports.filter(({ status }) => status !== 'INACTIVE');
  return choose(portKind(noun), on === undefined && active.length > 0 ? active : ports, on).id;
}

export async function setTimings(device: string, name: string, flags: WriteFlags): Promise<void> {
  const api = new Api(flags);
  const portId = choosePort('port with DV timings', (await partsOf(api, device)).dvPorts, flags.on);
  const input = { ...guardsOf(flags), portId, ...(name === 'detected' ? { detected: true } : { name }) };
  await reportSteps((await api.query(DvTimingsSetDocument, { input })).dvTimingsSet, flags);
}

export async function setEdid(
  device: string,
  file: string | undefined,
  flags: WriteFlags & { clear?: boolean },
): Promise<void> {
  const api = new Api(flags);
  if ((file === undefined) !== (flags.clear ?? false)) throw new Error('Give either a file or --clear.');
  const ports = (await partsOf(api, device)).dvPorts.filter((port) => port.supportsEdid && !port.transmitter);
  const input = { ...guardsOf(flags), portId: choosePort('port that takes an EDID', ports, flags.on) };
  const { outcome } = await (file === undefined
    ? api.query(EdidClearDocument, { input })
    : api.query(EdidSetDocument, {
        input: { ...input, base64: (await readBytes(file)).toString('base64') },
      }));
  await reportSteps(outcome, flags);
}
