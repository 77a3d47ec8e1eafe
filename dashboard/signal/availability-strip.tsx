import type { ReactElement } from 'react';
import type { AvailabilityFragment } from '../generated/graphql.js';
import { deviceHref } from '../shell/address.js';
import { duration, number, plural, timeText, words } from '../ui/format.js';
import { Time } from '../ui/names.js';
import { SIGNAL_TONES } from '../ui/status.js';

type Span = AvailabilityFragment['spans'][number];

const lengthOf = ({ since, until }: Span): number => Date.parse(until) - Date.parse(since);

/** A device that joined a minute ago would otherwise be a sliver at the end. */
function sinceFirstSeen(spans: Span[]): Span[] {
  const first = spans.findIndex(({ status }) => status !== 'UNOBSERVED' && status !== 'ABSENT');
  return spans.slice(Math.max(0, first));
}

interface Props {
  deviceKey: string;
  availability: AvailabilityFragment;
}

export function AvailabilityStrip({ deviceKey, availability }: Props): ReactElement {
  const { ratio, flaps, unavailableMs } = availability;
  const spans = sinceFirstSeen(availability.spans);
  const totals = new Map<Span['status'], number>();
  for (const span of spans) totals.set(span.status, (totals.get(span.status) ?? 0) + lengthOf(span));
  return (
    <figure className="stack tight availability">
      <figcaption>
        <b>
          {ratio == null
            ? 'No signal was watched'
            : `Locked ${number(Math.floor(ratio * 10_000) / 100, 2)} % of the time`}
        </b>
        <span className="muted">
          {unavailableMs > 0 && ` · lost ${plural(flaps, 'time')} · down for ${duration(unavailableMs)}`}
        </span>
      </figcaption>
      <div className="bar" aria-hidden>
        {spans.map((span, index) => (
          <a
            key={index}
            className={`fill ${SIGNAL_TONES[span.status]}`}
            style={{ flexGrow: lengthOf(span) }}
            tabIndex={-1}
            title={`${words(span.status)} from ${timeText(span.since)}, for ${duration(lengthOf(span))}`}
            href={deviceHref({ key: deviceKey }, 'history', { at: span.since })}
          />
        ))}
      </div>
      <div className="row ends muted">
        {spans[0] && <Time at={spans[0].since} />}
        <span>now</span>
      </div>
      <div className="row key">
        {[...totals].map(([status, ms]) => (
          <span key={status}>
            <i className={`swatch fill ${SIGNAL_TONES[status]}`} />
            {words(status)} <span className="muted">{duration(ms)}</span>
          </span>
        ))}
      </div>
    </figure>
  );
}
