import type { ReactElement } from 'react';
import { type Freshness, UNLOGGED_POLL_MS } from '../api/watch-query.js';
import { number, plural } from '../ui/format.js';
import { Status } from '../ui/status.js';

/** Drift is a finding, so the history tells when it comes and goes. */
export const DRIFT_FRESHNESS: Freshness = {
  follow: { kinds: ['FINDING_OPENED', 'FINDING_CLEARED'] },
  pollMs: UNLOGGED_POLL_MS,
};

export function Drift({ devices, drifted }: { devices: number; drifted: number }): ReactElement {
  if (devices === 0) return <Status tone="idle">Selects no device</Status>;
  if (drifted === 0) return <Status tone="good">{plural(devices, 'device')} in place</Status>;
  return (
    <Status tone="warn">
      {number(drifted)} of {plural(devices, 'device')} drifted
    </Status>
  );
}
