import { type Document, type ErrorCode, LineCounter, parseDocument } from 'yaml';
import type { UserError } from '../steps/step.js';
import { decodeText, normalizeText } from '../text/decode.js';
import { shorten } from '../text/shorten.js';
import { complaintsOf, pathText, wording } from './issues.js';
import { withoutPasteMarks } from './pasted.js';
import { type Profile, profile } from './schema.js';
import { type Fault, keepTextAsWritten, keyFaults, offsetOf } from './yaml-tree.js';

export const MAX_PROFILE_BYTES = 256 * 1024;
const MAX_ERRORS = 20;

const invalid = (message: string): UserError => ({
  code: 'INVALID_PROFILE',
  message: shorten(message, 1024),
});

const TOO_DEEP = 'This is nested too deeply.';
const REWORDED: Partial<Record<ErrorCode, string>> = {
  MULTIPLE_DOCS: 'A file holds one profile, and a second one starts here.',
  RESOURCE_EXHAUSTION: TOO_DEEP,
};

const syntaxFaults = ({ errors, warnings }: Document): Fault[] =>
  [...errors, ...warnings].map(({ code, pos: [offset], message }) => ({
    offset,
    message: REWORDED[code] ?? message,
  }));

function read(document: Document): Profile | Fault[] {
  const broken = syntaxFaults(document);
  if (broken.length > 0) return broken;
  const lost = keyFaults(document);
  if (lost.length > 0) return lost;
  keepTextAsWritten(document);
  const result = profile.safeParse(document.toJS(), { error: wording });
  if (result.success) return result.data;
  return result.error.issues
    .slice(0, MAX_ERRORS)
    .flatMap(complaintsOf)
    .map(({ path, message }) => ({
      offset: offsetOf(document, path),
      message: `${pathText(path)}: ${message}`,
    }));
}

/** Reads YAML or JSON. Each error starts with its line and column. */
export function parseProfile(input: string | Uint8Array): { profile: Profile } | { errors: UserError[] } {
  if (Buffer.byteLength(input) > MAX_PROFILE_BYTES) {
    return { errors: [invalid(`A profile is at most ${MAX_PROFILE_BYTES / 1024} KiB.`)] };
  }
  const text = withoutPasteMarks(typeof input === 'string' ? normalizeText(input) : decodeText(input));
  if (text.trim() === '') return { errors: [invalid('The profile is empty.')] };
  const lineCounter = new LineCounter();
  const located = ({ offset, message }: Fault): UserError => {
    const { line, col } = lineCounter.linePos(offset);
    return invalid(`Line ${line}, column ${col}: ${message}`);
  };
  const undecoded = text.indexOf('\ufffd');
  try {
    const options = {
      lineCounter,
      merge: true,
      prettyErrors: false,
      uniqueKeys: false,
      logLevel: 'error',
    } as const;
    const document = parseDocument(text, options);
    const result =
      undecoded < 0
        ? read(document)
        : [{ offset: undecoded, message: 'This is not UTF-8. Save the file as that.' }];
    return Array.isArray(result) ? { errors: result.slice(0, MAX_ERRORS).map(located) } : { profile: result };
  } catch (error) {
    // The library throws on aliases that are unknown or multiply, and on endless nesting.
    const cause = error instanceof RangeError ? TOO_DEEP : (error as Error).message;
    return { errors: [invalid(`The profile cannot be read. ${cause}`)] };
  }
}
