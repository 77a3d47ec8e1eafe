import { HEADER } from './blocks.js';

/** The bytes of a paste, and the line that ended them if it was not the last. */
export interface PastedHex {
  hex: string;
  stoppedAt: { number: number; text: string } | null;
}

const QUOTE_MARKS = /^[\s>]+/;
const COMMENT = /\/\*[^*]*\*\/|(?:#|\/\/).*/g;
// xxd, hexdump -C and i2cdump put an offset before 16 bytes, and their characters after them.
const DUMP_LINE =
  /^(?:(?:0x)?[0-9a-f]{2,8}:|[0-9a-f]{6,8})\s+((?:[0-9a-f]{2} {0,2}){15}[0-9a-f]{2})(?:\s+(\S.*))?$/i;
const LABEL = /^(?:[^={]*=|edid\s*:)/i;
const SEPARATORS = /[\s,;:"'`{}[\]<>-]+|\\(?!x)/;

function tokenHex(token: string): string | null {
  if (/^[0-9a-f]*$/i.test(token)) return token;
  if (/^0x[0-9a-f]+$/i.test(token)) return token.slice(2).padStart(2, '0');
  return /^(?:\\x[0-9a-f]{2})+$/i.test(token) ? token.replaceAll('\\x', '') : null;
}

function plainHex(line: string): string | null {
  const tokens = line.replace(COMMENT, '').replace(LABEL, '').split(SEPARATORS).map(tokenHex);
  return tokens.includes(null) ? null : tokens.join('').toLowerCase();
}

function dumpedHex(line: string): string | null {
  const [, bytes, characters = ''] = DUMP_LINE.exec(line) ?? [];
  return bytes === undefined || characters.length > 18 ? null : plainHex(bytes);
}

/** Finds an EDID's bytes among prompts, titles and decoded text: from the header to the first line of words. */
export function readPastedHex(text: string): PastedHex {
  const lines = text.split('\n').map((line) => line.replace(QUOTE_MARKS, '').trimEnd());
  const isDump = lines.some((line) => dumpedHex(line)?.startsWith(HEADER));
  const rows = lines.map((line) => (isDump && line !== '' ? dumpedHex(line) : plainHex(line)));
  // A header may be spread over as many lines as it has bytes.
  const atHeader = rows.findIndex(
    (row, index) =>
      row &&
      rows
        .slice(index, index + HEADER.length)
        .join('')
        .startsWith(HEADER),
  );
  const start = atHeader >= 0 ? atHeader : rows.findIndex((row) => row !== '');
  if (start < 0) return { hex: '', stoppedAt: null };
  const end = rows.indexOf(null, start);
  return end < 0
    ? { hex: rows.slice(start).join(''), stoppedAt: null }
    : { hex: rows.slice(start, end).join(''), stoppedAt: { number: end + 1, text: lines[end] ?? '' } };
}
