import { printable } from './printable.js';

/** One printable line of at most `limit` characters, which ends in an ellipsis where it was cut. */
export function shorten(text: string, limit: number): string {
  const line = printable(text.slice(0, limit + 1));
  return line.length <= limit ? line : `${line.slice(0, limit - 1).replace(/\p{Cs}$/u, '')}…`;
}

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
