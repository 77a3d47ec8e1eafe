import type { UserError } from '../steps/step.js';
import { decodeText, normalizeText } from '../text/decode.js';
import { shorten } from '../text/shorten.js';
import { edidFault } from './check.js';
import { readPastedHex } from './hex-text.js';

/** In bytes or characters. The largest EDID fits as a C array in UTF-16. */
export const MAX_EDID_INPUT = 512 * 1024;

const invalid = (message: string): UserError => ({ code: 'INVALID_EDID', message });

/** No text has 0xff after its byte-order mark, and an EDID has six, so this also knows a damaged header. */
const isBinary = (bytes: Uint8Array): boolean => bytes.subarray(2, 8).includes(0xff);

function checked(hex: string, remark = ''): { hex: string } | UserError {
  const fault = edidFault(hex);
  return fault === null ? { hex } : invalid(fault + remark);
}

/** Reads binary, or hex as tools print it. Empty input is an error: clearing an EDID is asked for by name. */
export function parseEdid(input: string | Uint8Array): { hex: string } | UserError {
  if (input.length > MAX_EDID_INPUT) return invalid(`An EDID file is at most ${MAX_EDID_INPUT / 1024} KiB.`);
  if (typeof input !== 'string' && isBinary(input)) return checked(Buffer.from(input).toString('hex'));
  const { hex, stoppedAt } = readPastedHex(
    typeof input === 'string' ? normalizeText(input) : decodeText(input),
  );
  if (!stoppedAt) return hex === '' ? invalid('The EDID is empty.') : checked(hex);
  return checked(hex, ` Line ${stoppedAt.number} is not hex: "${shorten(stoppedAt.text, 60)}".`);
}
