import { printable } from '../text/printable.js';

export type NotationField = 'links' | 'formats';
export type NotationCode = 'INVALID_VALUE' | 'NOT_FOUND' | 'IMMUTABLE_LINK' | 'NOT_SUPPORTED';

const CONTEXT = 60;

/** The line around `offset`, and under it a caret. */
function pointAt(text: string, offset: number): string {
  const start = text.slice(0, offset).lastIndexOf('\n') + 1;
  const shown = (part: string): string => printable(part.replaceAll('\t', ' '));
  const lead = offset - start > CONTEXT ? '…' : '';
  const before = lead + shown(text.slice(Math.max(start, offset - CONTEXT), offset));
  const [after = ''] = text.slice(offset, offset + CONTEXT).split('\n');
  return `  ${before}${shown(after)}\n  ${' '.repeat(before.length)}^`;
}

/** A fault in text for `media-ctl -l` or `-V`. The message has three lines: the cause, the place and a caret. */
export class NotationError extends Error {
  override readonly name = 'NotationError';

  constructor(
    readonly code: NotationCode,
    cause: string,
    readonly field: NotationField,
    text: string,
    readonly offset: number,
  ) {
    super(`In the ${field}, at character ${offset + 1}: ${printable(cause)}\n${pointAt(text, offset)}`);
  }
}
