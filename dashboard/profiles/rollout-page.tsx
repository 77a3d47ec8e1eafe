import type { ReactElement } from 'react';
import { useSubscription } from 'urql';
import { useAction } from '../api/use-action.js';
import { useLive } from '../api/use-live.js';
import { useIsOperator } from '../api/viewer.js';
import {
  CancelRolloutDocument,
  type RolloutFragment,
  RolloutProgressDocument,
  RolloutTargetsDocument,
} from '../generated/graphql.js';
import { href, profileHref, useAddress } from '../shell/address.js';
import { ChoiceFilter } from '../ui/filters.js';
import { plural, timeText, words } from '../ui/format.js';
import { DeviceLink } from '../ui/names.js';
import { Card, Empty, Loaded, Missing, PageHead } from '../ui/page.js';
import { Pager } from '../ui/pager.js';
import { Callout, Status } from '../ui/status.js';
import { RolloutProgress, RolloutState, TARGET_STATUSES, TARGET_TONES } from './rollout-progress.js';

const RUNNING_POLL_MS = 1000;

function Summary({ rollout }: { rollout: RolloutFragment }): ReactElement {
  const { id, profile, status, reason, batchSize, pauseSeconds, maxFailures, createdAt, createdBy } = rollout;
  const { busy, run } = useAction(CancelRolloutDocument);
  const cancel = useIsOperator() && status === 'RUNNING' && (
    <button disabled={busy} onClick={() => void run({ rolloutId: id }, 'The rollout ends after this batch.')}>
      Cancel the rollout
    </button>
  );
  const above = (
    <>
      <a href={href('/profiles')}>Profiles</a> / <a href={profileHref(profile.name)}>{profile.name}</a>
    </>
  );
  return (
    <>
      <PageHead title={`Rollout of version ${profile.version}`} above={above} actions={cancel}>
        <RolloutState status={status} />
      </PageHead>
      {reason && <Callout tone={status === 'STOPPED' ? 'bad' : 'info'}>{reason}</Callout>}
      <div className="card padded stack">
        <RolloutProgress rollout={rollout} />
        <p className="muted">
          Started {timeText(createdAt)} by {createdBy} · {plural(batchSize, 'device')} at once ·{' '}
          {pauseSeconds} s between batches · {plural(maxFailures, 'failure')} allowed
        </p>
      </div>
    </>
  );
}

export function RolloutPage({ id }: { id: string }): ReactElement {
  const { status, after } = useAddress().params;
  const statuses = status ? TARGET_STATUSES.filter((known) => known === status) : undefined;
  const progress = useSubscription({ query: RolloutProgressDocument, variables: { id } })[0].data
    ?.rolloutProgress;
  const live = useLive(
    RolloutTargetsDocument,
    { id, statuses, after },
    progress?.status === 'RUNNING' ? { pollMs: RUNNING_POLL_MS } : {},
  );
  const filter = (
    <ChoiceFilter
      param="status"
      label="Outcome"
      choices={TARGET_STATUSES.map((name) => [name, words(name)])}
    />
  );
  return (
    <Loaded live={live}>
      {({ rollout }) =>
        rollout ? (
          <>
            <Summary rollout={progress && progress.updatedAt > rollout.updatedAt ? progress : rollout} />
            <Card title="Devices" actions={filter}>
              {rollout.targets.nodes.length === 0 && <Empty>No device matches.</Empty>}
              <ul className="lines">
                {rollout.targets.nodes.map(({ status, device, error }, index) => (
                  <li key={index} className="row target">
                    <Status tone={TARGET_TONES[status]}>{words(status)}</Status>
                    {device && <DeviceLink device={device} />}
                    <span className="muted">{error?.message}</span>
                  </li>
                ))}
              </ul>
              <Pager param="after" page={rollout.targets.pageInfo} />
            </Card>
          </>
        ) : (
          <Missing what="rollout" />
        )
      }
    </Loaded>
  );
}
