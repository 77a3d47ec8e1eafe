import { randomBytes } from 'node:crypto';
import { isRecord } from '../../core/diff/equal.js';
import type { Slot } from './slot.js';

const FORMAT = 1;

/** Stored before it is used, so that no crash can lose a credential that the gateway knows. */
export function newCredential(slot: Slot): string {
  const credential = randomBytes(32).toString('base64url');
  slot.save({ format: FORMAT, credential });
  return credential;
}

export function loadCredential(slot: Slot): string {
  const stored = slot.load();
  if (stored === undefined) return newCredential(slot);
  const { format, credential } = isRecord(stored) ? stored : {};
  if (typeof format === 'number' && format > FORMAT) {
    throw new Error(`Its identity has format ${format}, which a newer release wrote. Upgrade mediafleet.`);
  }
  if (typeof credential !== 'string' || !/^[\w-]{32,512}$/.test(credential)) {
    throw new SyntaxError('identity.json holds no credential.');
  }
  return credential;
}
