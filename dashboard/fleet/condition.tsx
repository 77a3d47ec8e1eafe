import type { ReactElement, ReactNode } from 'react';
import type { DeviceRowFragment } from '../generated/graphql.js';
import { words } from '../ui/format.js';
import { FindingStatus, SIGNAL_TONES, Status, worstFirst } from '../ui/status.js';

type Props = Pick<DeviceRowFragment, 'findings'> & { present?: boolean };

/** The worst of some errors and warnings, and how many more there are. */
export function Condition({ findings, present = true }: Props): ReactElement {
  const [worst] = worstFirst(findings);
  if (!present) return <Status tone="idle">Unplugged</Status>;
  if (!worst) return <span className="muted">No problems</span>;
  return (
    <span>
      <FindingStatus {...worst} />{' '}
      {findings.length > 1 && <span className="muted">+{findings.length - 1}</span>}
    </span>
  );
}

export function SignalSummary({ device: { dvPorts, present } }: { device: DeviceRowFragment }): ReactNode {
  const port = dvPorts.find(({ status }) => status !== 'INACTIVE');
  if (!port || !present) return null;
  const locked = port.status === 'LOCKED' && port.detected?.name;
  return <Status tone={SIGNAL_TONES[port.status]}>{locked || words(port.status)}</Status>;
}
