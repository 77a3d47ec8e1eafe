import { ApiError } from '../errors.js';
import { invalidCursor } from '../fleet/page.js';
import type { Head } from '../store/records.js';

/** For changes and for commands. Clients treat it as opaque. */
export const encodeCursor = (position: number): string => `c${position.toString(36)}`;

export function decodeCursor(cursor: string): number {
  if (!/^c[0-9a-z]{1,10}$/.test(cursor)) throw invalidCursor();
  return parseInt(cursor.slice(1), 36);
}

/** A reader must never be led to think that it has seen all that came after its cursor. */
export function checkResumable(cursor: number, head: Head): void {
  if (cursor < head.horizon) {
    const advice = 'Query the present state with `cursor`, and go on from there.';
    throw new ApiError(
      'CURSOR_EXPIRED',
      `Retention has removed changes that came after this cursor. ${advice}`,
    );
  }
  if (cursor > head.cursor) {
    const cause = 'It is from another installation, or the database was restored from an older backup.';
    throw new ApiError('CURSOR_UNKNOWN', `This cursor lies ahead of the history. ${cause}`);
  }
}
