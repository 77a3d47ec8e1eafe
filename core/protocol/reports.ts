import { z } from 'zod';
import { device } from '../model/device.js';
import { plainName } from '../model/host.js';
import { key, sentence, text } from '../model/primitives.js';
import { outcome } from './commands.js';

export const MAX_DEVICES_PER_HOST = 256;

export const token = z.string().regex(/^[\w-]{1,64}$/);

/** A reading of a host's clocks. Only `bootId` with `monotonicMs` is trusted; the wall clock is a hint. */
export const hostTime = z.object({ bootId: token, monotonicMs: z.number().min(0), wallMs: z.number() });
export type HostTime = z.infer<typeof hostTime>;

/** Sets the value at `path` in a device. Without `value`, it deletes it. */
export const edit = z.object({ path: z.array(key).min(1).max(8), value: z.unknown().optional() });
export type Edit = z.infer<typeof edit>;

/** Who made a change. It is absent when another program on the host did. */
export const cause = z.object({ commandId: token, profile: plainName.optional() });
export type Cause = z.infer<typeof cause>;

const caused = { cause: cause.optional() };

export const reportBody = z.discriminatedUnion('type', [
  /** A run of the agent began. Nobody watched the host between the run before and this report. */
  z.object({ type: z.literal('started') }),
  /** These devices are all that is present. It follows a `device` report for each, and so ends a snapshot. */
  z.object({ type: z.literal('inventory'), keys: z.array(key).max(MAX_DEVICES_PER_HOST) }),
  z.object({ type: z.literal('device'), device, ...caused }),
  z.object({ type: z.literal('patch'), key, edits: z.array(edit).max(100_000), ...caused }),
  z.object({ type: z.literal('removed'), key }),
  /** It follows the reports of what the command changed. */
  z.object({ type: z.literal('outcome'), commandId: token, key, outcome }),
  /** The agent applied a profile by itself. It precedes the reports of what that changed. */
  z.object({
    type: z.literal('enforcement'),
    commandId: token,
    key,
    profile: plainName,
    version: z.int32(),
    trigger: text,
    outcome,
  }),
  /** Reports were lost between the one before and this one. A snapshot follows. */
  z.object({ type: z.literal('gap'), reason: sentence }),
]);
export type ReportBody = z.infer<typeof reportBody>;

export interface Report {
  /** From 1, with no holes, within one spool. */
  sequence: number;
  time: HostTime;
  body: ReportBody;
}
