import { type ReactElement, useState } from 'react';
import { useAction } from '../api/use-action.js';
import { useLive } from '../api/use-live.js';
import { useIsOperator } from '../api/viewer.js';
import {
  DeleteProfileDocument,
  EnforceProfileDocument,
  ProfileDocument,
  type ProfileRowFragment,
  StartRolloutDocument,
} from '../generated/graphql.js';
import { href, navigate } from '../shell/address.js';
import { plural } from '../ui/format.js';
import { Time } from '../ui/names.js';
import { Loaded, Missing, PageHead } from '../ui/page.js';
import { DRIFT_FRESHNESS } from './drift.js';
import { Editor } from './editor.js';
import { Plan } from './plan.js';
import { ProfileTags } from './profiles-page.js';
import { RolloutList, rolloutHref } from './rollout-progress.js';

const PACE = [
  { name: 'batchSize', label: 'Devices at once', min: 1, defaultValue: 10 },
  { name: 'pauseSeconds', label: 'Pause, in seconds', min: 0, defaultValue: 0 },
  { name: 'maxFailures', label: 'Failures allowed', min: 0, defaultValue: 0 },
];

function StartRollout({ name }: { name: string }): ReactElement {
  const { busy, run } = useAction(StartRolloutDocument);

  async function start(form: FormData): Promise<void> {
    const pace = Object.fromEntries(PACE.map((field) => [field.name, Number(form.get(field.name))]));
    const rollout = (await run({ name, ...pace }, 'The rollout has started.'))?.rollout;
    if (rollout) navigate(rolloutHref(rollout));
  }

  return (
    <form className="row fields" action={start}>
      {PACE.map(({ label, ...field }) => (
        <label key={field.name} className="field">
          {label}
          <input type="number" required {...field} />
        </label>
      ))}
      <button className="primary" disabled={busy}>
        Roll out
      </button>
    </form>
  );
}

function ProfileActions({ name, enforced, driftCount }: ProfileRowFragment): ReactElement {
  const enforce = useAction(EnforceProfileDocument);
  const remove = useAction(DeleteProfileDocument);

  function toggle(): void {
    const question = `Enforce "${name}"? That changes ${plural(driftCount, 'device')} at once, not in batches.`;
    if (!enforced && driftCount > 0 && !confirm(question)) return;
    void enforce.run(
      { name, enforced: !enforced },
      `The profile is ${enforced ? 'no longer ' : ''}enforced.`,
    );
  }

  async function end(): Promise<void> {
    if (!confirm(`Delete "${name}"? Devices keep their settings.`)) return;
    const result = await remove.run({ name }, 'The profile was deleted.');
    if (result?.userErrors.length === 0) navigate(href('/profiles'));
  }

  return (
    <>
      <button disabled={enforce.busy} onClick={toggle}>
        {enforced ? 'Stop enforcing' : 'Enforce'}
      </button>
      <button disabled={remove.busy} onClick={() => void end()}>
        Delete
      </button>
    </>
  );
}

export function ProfilePage({ name }: { name: string }): ReactElement {
  const isOperator = useIsOperator();
  const live = useLive(ProfileDocument, { name }, DRIFT_FRESHNESS);
  const [planned, setPlanned] = useState<string>();
  return (
    <Loaded live={live}>
      {({ profile, rollouts }) =>
        profile ? (
          <>
            <PageHead
              title={name}
              above={<a href={href('/profiles')}>Profiles</a>}
              actions={isOperator && <ProfileActions {...profile} />}
            >
              <ProfileTags {...profile} />
              <span className="muted">
                saved <Time at={profile.createdAt} /> by {profile.createdBy}
              </span>
            </PageHead>
            <div className="split even">
              <div className="stack">
                <Editor saved={profile} onPlan={setPlanned} />
                <RolloutList rollouts={rollouts.nodes} />
              </div>
              {planned === undefined ? (
                <Plan name={name}>{isOperator && <StartRollout name={name} />}</Plan>
              ) : (
                <Plan source={planned} />
              )}
            </div>
          </>
        ) : (
          <Missing what="profile" />
        )
      }
    </Loaded>
  );
}
