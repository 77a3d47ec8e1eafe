import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { isRecord } from '../../core/diff/equal.js';
import { fileSlot, syncPath, type Slot } from '../identity/slot.js';
import type { Log } from '../link/log.js';
import { decodeSegment, isSegmentName } from './segment.js';

const FORMAT = 1;

export interface Segment {
  file: string;
  /** The sequence number of its last record. */
  last: number;
  bytes: number;
}

export interface SpoolFolder {
  id: string;
  /** Oldest first. The newest is never deleted, since it tells the last sequence number. */
  segments: Segment[];
}

const headOf = (folder: string): Slot => fileSlot(path.join(folder, 'spool.json'));

/** Makes an empty spool. One that is in the way becomes `spool.previous`. */
export function createFolder(folder: string): SpoolFolder {
  if (fs.existsSync(folder)) {
    fs.rmSync(`${folder}.previous`, { recursive: true, force: true });
    fs.renameSync(folder, `${folder}.previous`);
  }
  fs.mkdirSync(folder, { mode: 0o700 });
  const id = randomUUID();
  headOf(folder).save({ format: FORMAT, id });
  syncPath(path.dirname(folder));
  return { id, segments: [] };
}

function readId(folder: string): string | undefined {
  let head: unknown;
  try {
    head = headOf(folder).load();
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  const { format, id } = isRecord(head) ? head : {};
  if (typeof format === 'number' && format > FORMAT) {
    throw new Error(`Its spool has format ${format}, which a newer release wrote. Upgrade mediafleet.`);
  }
  return typeof id === 'string' && /^[\w-]{1,64}$/.test(id) ? id : undefined;
}

function recoverNewest(file: string, first: number, log: Log): Segment {
  const contents = fs.readFileSync(file);
  const { records, end } = decodeSegment(contents);
  if (end < contents.length) {
    log.warn(`The last record of ${file} was only partly written, and is dropped. Those before it are kept.`);
    fs.truncateSync(file, end);
  }
  // The run before may have been killed between its write and its sync.
  syncPath(file);
  syncPath(path.dirname(file));
  return { file, last: records.at(-1)?.sequence ?? first - 1, bytes: end };
}

/** Reads only the newest segment, however long the backlog. */
export function openFolder(folder: string, log: Log): SpoolFolder {
  if (!fs.existsSync(folder)) return createFolder(folder);
  const id = readId(folder);
  const names = fs.readdirSync(folder).filter(isSegmentName).sort();
  if (id === undefined) {
    if (names.length > 0)
      log.warn(`${folder} has no valid spool.json. It is set aside, and a new spool begins.`);
    return createFolder(folder);
  }
  const segments = names.map((name, index) => {
    const [file, next] = [path.join(folder, name), names[index + 1]];
    if (next === undefined) return recoverNewest(file, Number.parseInt(name, 10), log);
    return { file, last: Number.parseInt(next, 10) - 1, bytes: fs.statSync(file).size };
  });
  return { id, segments };
}
