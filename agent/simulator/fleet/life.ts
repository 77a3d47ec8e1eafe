import { Refusal } from '../engine/refusal.js';
import { HAPPENINGS, type ChangeKind, type Deed } from './changes.js';
import { Dice } from './dice.js';
import type { Equipment } from './equipment.js';

export interface Change {
  /** Counts a host's changes from 1. */
  number: number;
  kind: ChangeKind;
  /** The name of its model. */
  device: string;
  busInfo: string;
  subject: string;
  value: Deed['value'];
  summary: string;
}

export interface Progress {
  changes: number;
  /** What the last change broke, and the next one mends. */
  broken?: ChangeKind;
}

const KINDS = Object.keys(HAPPENINGS) as ChangeKind[];

function drawKind(dice: Dice): ChangeKind {
  let left = dice.below(100);
  return KINDS.find((kind) => (left -= HAPPENINGS[kind].share) < 0) ?? 'control';
}

/** A device that is busy refuses another program too. */
function unlessRefused(act: () => Deed | undefined): Deed | undefined {
  try {
    return act();
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/** Makes the host's next change, which leaves a device other than it was, and moves `progress` on. */
export function makeChange(identity: string, equipment: Equipment, progress: Progress): Change {
  const dice = new Dice(identity, 'change', progress.changes);
  const attempts = [drawKind(dice), ...KINDS.toReversed()].map((kind) => ({ kind, mends: false }));
  if (progress.broken) attempts.unshift({ kind: progress.broken, mends: true });
  for (const { kind, mends } of attempts) {
    const { make, mend } = HAPPENINGS[kind];
    const deed = unlessRefused(() => (mends ? mend : make)?.(equipment, dice));
    if (!deed) continue;
    progress.broken = mend && !mends ? kind : undefined;
    const { device, subject, value } = deed;
    const summary = `${device.model.name}: ${subject} = ${value}`;
    return {
      number: ++progress.changes,
      kind,
      device: device.model.name,
      busInfo: device.busInfo,
      subject,
      value,
      summary,
    };
  }
  throw new Error('No device of this simulated host is in a state to be changed');
}
