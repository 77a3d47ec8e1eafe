import type { ReactElement } from 'react';
import type { PortFragment, TimingsFragment } from '../generated/graphql.js';
import { number } from '../ui/format.js';
import { Status } from '../ui/status.js';

interface Row {
  label: string;
  of: (timings: TimingsFragment) => string | null;
  bounds?: (capabilities: NonNullable<PortFragment['capabilities']>) => string;
}

const megahertz = (hertz: string): string => number(Number(hertz) / 1e6, 3);

const ROWS: Row[] = [
  { label: 'Mode', of: ({ name }) => name },
  {
    label: 'Size',
    of: ({ width, height }) => `${width} × ${height}`,
    bounds: (can) => `${can.minWidth} × ${can.minHeight} to ${can.maxWidth} × ${can.maxHeight}`,
  },
  {
    label: 'Refresh',
    of: ({ refreshRate }) => (refreshRate == null ? null : `${number(refreshRate, 2)} Hz`),
  },
  {
    label: 'Scan',
    of: ({ interlaced }) => (interlaced ? 'interlaced' : 'progressive'),
    bounds: ({ flags }) =>
      flags
        .filter((flag) => flag === 'INTERLACED' || flag === 'PROGRESSIVE')
        .join(', ')
        .toLowerCase(),
  },
  {
    label: 'Pixel clock',
    of: ({ pixelClock }) => (pixelClock == null ? null : `${megahertz(pixelClock)} MHz`),
    bounds: (can) => `${megahertz(can.minPixelClock)} to ${megahertz(can.maxPixelClock)} MHz`,
  },
  { label: 'With blanking', of: ({ totalWidth, totalHeight }) => `${totalWidth} × ${totalHeight}` },
  {
    label: 'Standards',
    of: ({ standards }) => standards.join(', '),
    bounds: ({ standards }) => standards.join(', '),
  },
];

export function TimingsTable({ port }: { port: PortFragment }): ReactElement {
  return (
    <div className="scrolls">
      <table className="timings">
        <thead>
          <tr>
            <td />
            <th scope="col">Detected</th>
            <th scope="col">Configured</th>
            <th scope="col">Capabilities</th>
          </tr>
        </thead>
        <tbody>
          {ROWS.map(({ label, of, bounds }) => {
            const [detected, configured] = [port.detected, port.configured].map(
              (timings) => timings && of(timings),
            );
            // The gateway knows the tolerances, so only its verdict makes a difference worth showing.
            const differs =
              port.timingsApplied === false && detected && configured && detected !== configured;
            return (
              <tr key={label}>
                <th scope="row">{label}</th>
                <td>{detected || '—'}</td>
                <td>
                  {differs ? (
                    <Status tone="warn">
                      <b>{configured}</b>
                      <span className="unseen"> (differs)</span>
                    </Status>
                  ) : (
                    configured || '—'
                  )}
                </td>
                <td className="muted">{port.capabilities && bounds?.(port.capabilities)}</td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
