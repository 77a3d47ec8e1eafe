import './signal.css';
import { type ReactElement, use } from 'react';
import { useAction } from '../api/use-action.js';
import { useLive } from '../api/use-live.js';
import { Writable } from '../api/viewer.js';
import { DeviceSignalDocument, type PortFragment, SetTimingsDocument } from '../generated/graphql.js';
import { useAddress } from '../shell/address.js';
import { plural, words } from '../ui/format.js';
import { Card, Facts, Loaded } from '../ui/page.js';
import { Callout, SIGNAL_TONES, Status } from '../ui/status.js';
import { useNow } from '../ui/use-now.js';
import { AvailabilityStrip } from './availability-strip.js';
import { TimingsTable } from './timings-table.js';

const PERIODS = { 1: 'The last hour', 24: 'The last day', 168: 'The last week', 720: 'The last 30 days' };
const STRIP_TICK_MS = 10_000;

function useHours(): number {
  const { hours = '' } = useAddress().params;
  return Object.hasOwn(PERIODS, hours) ? Number(hours) : 24;
}

function TimingsActions({ port }: { port: PortFragment }): ReactElement {
  const { busy, run } = useAction(SetTimingsDocument);
  const set = (input: { detected: true } | { name: string }): void =>
    void run({ portId: port.id, ...input }, 'The timings were set.');
  const names = [...new Set(port.supported.map(({ name }) => name))];
  return (
    <div className="card-foot row">
      {port.status === 'LOCKED' && !port.timingsApplied && (
        <button className="primary" disabled={busy} onClick={() => set({ detected: true })}>
          Adopt the detected timings
        </button>
      )}
      {names.length > 0 && (
        <form className="row" action={(form) => set({ name: String(form.get('name')) })}>
          <select name="name" aria-label="Timings" required>
            <option value="">Other timings…</option>
            {names.map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
          <button disabled={busy}>Set</button>
        </form>
      )}
    </div>
  );
}

function PortFacts({
  port: { status, cable, edid, supportsEdid, transmitter },
}: {
  port: PortFragment;
}): ReactElement {
  const named = edid && [edid.manufacturer, edid.name, `(${plural(edid.blocks, 'block')})`].join(' ');
  return (
    <Facts
      facts={{
        Signal: <Status tone={SIGNAL_TONES[status]}>{transmitter ? 'Transmitter' : words(status)}</Status>,
        Cable: cable != null && (cable ? 'A source is plugged in' : 'No source is plugged in'),
        EDID: edid?.fault ? (
          <Status tone="bad">{edid.fault}</Status>
        ) : (
          (named ?? (supportsEdid && 'None is loaded'))
        ),
        'EDID prefers': edid?.preferredMode?.name,
      }}
    />
  );
}

function Port({ deviceKey, port }: { deviceKey: string; port: PortFragment }): ReactElement {
  const writable = use(Writable);
  const { replace } = useAddress();
  const period = (
    <select
      aria-label="Period"
      value={useHours()}
      onChange={({ target }) => replace({ hours: target.value })}
    >
      {Object.entries(PERIODS).map(([hours, text]) => (
        <option key={hours} value={hours}>
          {text}
        </option>
      ))}
    </select>
  );
  return (
    <div className="split even">
      <Card title={port.name}>
        <div className="padded stack">
          <PortFacts port={port} />
          {port.exceededCapabilities.length > 0 && (
            <Callout tone="bad">{port.exceededCapabilities.join('\n')}</Callout>
          )}
        </div>
        <TimingsTable port={port} />
        {writable && <TimingsActions port={port} />}
      </Card>
      {port.availability && !port.transmitter && (
        <Card title="Availability" actions={period}>
          <AvailabilityStrip deviceKey={deviceKey} availability={port.availability} />
        </Card>
      )}
    </div>
  );
}

export function SignalTab({ id }: { id: string }): ReactElement {
  const since = new Date(useNow(STRIP_TICK_MS) - useHours() * 3_600_000).toISOString();
  const live = useLive(DeviceSignalDocument, { id, since }, { follow: { deviceId: id } });
  const idle = ({ status }: PortFragment): number => Number(status === 'INACTIVE');
  return (
    <Loaded live={live}>
      {({ device }) =>
        device?.dvPorts
          .toSorted((a, b) => idle(a) - idle(b))
          .map((port) => <Port key={port.id} deviceKey={id} port={port} />)
      }
    </Loaded>
  );
}
