import { z } from 'zod';
import type { Report } from '../../core/protocol/reports.js';
import { shorten } from '../../core/text/shorten.js';
import { recordHostEvent } from '../hosts/record-host.js';
import type { Draft, Occasion } from '../log/draft.js';
import type { BootClock, ProgressRecord } from '../store/records.js';
import { applyReport, readBody } from './apply-report.js';
import { placeInTime } from './place-in-time.js';

export type RawReport = Omit<Report, 'body'> & { body: unknown };

/** The `before` of AGENT_STARTED and HISTORY_GAP. It is null for a host that was never observed. */
export interface Unobserved {
  observedUntil: string | null;
}

export interface Ingested {
  acknowledged: number;
  /** Why the gateway's copy of the host may be wrong. */
  doubt: string | undefined;
  /** How long after it happened the oldest of these reports was stored. */
  lagMs: number;
}

const unobserved = ({ observedUntil }: ProgressRecord): Unobserved => ({
  observedUntil: observedUntil > 0 ? new Date(observedUntil).toISOString() : null,
});

function recordGap(draft: Draft, progress: ProgressRecord, occasion: Occasion, reason: string): void {
  const summary = `Reports were lost. ${reason}`;
  recordHostEvent(draft, progress.id, occasion, {
    kind: 'HISTORY_GAP',
    summary,
    before: unobserved(progress),
  });
}

const explain = (error: unknown): string =>
  shorten(
    error instanceof z.ZodError ? z.prettifyError(error).replace(/\s+/g, ' ') : (error as Error).message,
    300,
  );

/** Writes a host's reports, each once. One that is malformed is recorded as a gap, and costs only itself. */
export function ingest(
  draft: Draft,
  start: ProgressRecord,
  clock: BootClock,
  reports: RawReport[],
): Ingested {
  const progress = { ...start, seenAt: draft.now };
  let doubt: string | undefined;
  let oldest = draft.now;
  for (const { sequence, time, body } of reports) {
    if (sequence <= progress.acknowledged) continue;
    const { observedAt, estimated, clocks } = placeInTime(time, progress, clock, draft.now);
    const occasion = { observedAt, estimated, commandId: null, actor: null };
    if (progress.openGap !== null) recordGap(draft, progress, occasion, progress.openGap);
    progress.openGap = null;
    if (sequence > progress.acknowledged + 1) {
      doubt = `Reports ${progress.acknowledged + 1} to ${sequence - 1} are neither here nor in the agent's spool.`;
      recordGap(draft, progress, occasion, doubt);
      progress.doubt = doubt;
    }
    try {
      const type = draft.attempt(() => writeReport(draft, progress, body, occasion));
      if (type === 'inventory') progress.doubt = null;
    } catch (error) {
      const reason = `Report ${sequence} was refused: ${explain(error)}`;
      if (doubt === undefined) recordGap(draft, { ...progress, observedUntil: observedAt }, occasion, reason);
      progress.doubt = doubt ??= reason;
    }
    oldest = Math.min(oldest, observedAt);
    progress.acknowledged = sequence;
    progress.reportedAt = observedAt;
    progress.observedUntil = Math.max(progress.observedUntil, observedAt);
    progress.clocks = clocks;
  }
  if (progress.acknowledged !== start.acknowledged) draft.progress.set(progress);
  return { acknowledged: progress.acknowledged, doubt, lagMs: draft.now - oldest };
}

/** Gives the report's type. */
function writeReport(
  draft: Draft,
  progress: ProgressRecord,
  raw: unknown,
  occasion: Occasion,
): string | undefined {
  const body = readBody(draft, raw);
  if (body?.type === 'gap') recordGap(draft, progress, occasion, body.reason);
  else if (body?.type === 'started') {
    const before = unobserved(progress);
    recordHostEvent(draft, progress.id, occasion, {
      kind: 'AGENT_STARTED',
      summary: 'The agent started',
      before,
    });
  } else if (body) applyReport(draft, progress.id, body, occasion);
  return body?.type;
}
