import type { ChangeLineFragment, DevicePointInput } from '../generated/graphql.js';
import { timeText } from '../ui/format.js';

/** A revision or an instant, as the address holds it. Nothing means now. */
export type Moment = string | undefined;

const isRevision = (moment: string): boolean => /^\d+$/.test(moment);

export function pointOf(id: string, moment: Moment): DevicePointInput {
  if (!moment) return { id };
  return isRevision(moment) ? { id, revision: Number(moment) } : { id, at: moment };
}

/** Undefined for now, and for a revision that is not among the changes. */
export function instantOf(moment: Moment, changes: ChangeLineFragment[]): number | undefined {
  const text =
    moment && isRevision(moment)
      ? changes.find(({ revision }) => revision === Number(moment))?.observedAt
      : moment;
  return Date.parse(text ?? '') || undefined;
}

export function pointText({ revision, at }: Omit<DevicePointInput, 'id'> = {}): string {
  if (revision != null) return `revision ${revision}`;
  return at ? timeText(at) : 'now';
}
