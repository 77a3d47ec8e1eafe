import { valueText, words } from '../diff/values.js';
import { type Finding, finding, type Subject } from '../findings/finding.js';
import type { Device } from '../model/device.js';
import { adjustmentsOf } from '../steps/in-place.js';
import type { Step } from '../steps/step.js';
import { subjectLabel } from '../steps/subject.js';
import { planProfile } from './plan.js';
import type { Profile } from './schema.js';

const MAX_LISTED = 3;

function subjectOf(step: Step): Subject {
  if ('link' in step) return { type: 'link', key: step.link };
  if ('pad' in step) return { type: 'pad', key: step.pad };
  return 'port' in step ? { type: 'port', key: step.port } : { type: 'interface', key: step.interface };
}

function differences(device: Device, step: Step): string[] {
  const label = subjectLabel(device, step);
  return adjustmentsOf(device, step).map(({ subject, requested, applied }) => {
    if (step.type === 'link') return `${label} is ${applied ? 'enabled' : 'disabled'}`;
    if (step.type === 'edid') return `${label} has ${applied ? 'another' : 'no'} EDID`;
    return `${label} has ${words(subject)} ${valueText(applied)}, not ${valueText(requested)}`;
  });
}

/** Null when the device is as the profile wants it. Whether the profile selects it is the caller's question. */
export function driftFinding(profile: Profile, device: Device): Finding | null {
  const { steps, problems } = planProfile(profile, device);
  const about = profile.name;
  if (problems.length > 0) {
    const reasons = problems.slice(0, MAX_LISTED).map(({ message }) => message);
    return finding(
      'PROFILE_DRIFT',
      'WARNING',
      `The profile "${about}" cannot be applied. ${reasons.join(' ')}`,
      { about },
    );
  }
  if (steps.length === 0) return null;
  const drifted = steps.filter((step) => adjustmentsOf(device, step).length > 0);
  const found = drifted.flatMap((step) => differences(device, step));
  const more = found.length > MAX_LISTED ? `; and ${found.length - MAX_LISTED} more` : '';
  const message = `The device differs from the profile "${about}": ${found.slice(0, MAX_LISTED).join('; ')}${more}.`;
  const subjects = [...new Map(drifted.map(subjectOf).map((subject) => [subject.key, subject])).values()];
  return finding('PROFILE_DRIFT', 'WARNING', message, { about, subjects, fix: steps });
}
