import { z } from 'zod';
import { count, key, keyed, text, u32 } from './primitives.js';

// Functions, types and flags are the raw values of linux/media.h, unknown ones included.

const pad = z.object({ index: count, flags: u32 });
export type Pad = z.infer<typeof pad>;

const entity = z.object({
  kernelId: count,
  name: text,
  /** Null where a dump does not tell. */
  function: u32.nullable(),
  /** A dump's own words for the type, such as "V4L2 subdev subtype Unknown". */
  statedType: text.optional(),
  flags: u32,
  pads: z.array(pad).max(1024),
});
export type Entity = z.infer<typeof entity>;

const mediaInterface = z.object({
  /** Null without a media controller, and in dumps. */
  kernelId: count.nullable(),
  type: u32,
  flags: u32,
  path: text.nullable(),
  major: count.nullable(),
  minor: count.nullable(),
});
export type Interface = z.infer<typeof mediaInterface>;

const padRef = z.object({ entity: key, index: count });
export type PadRef = z.infer<typeof padRef>;

const link = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('data'), flags: u32, source: padRef, sink: padRef }),
  z.object({ kind: z.literal('interface'), flags: u32, interface: key, entity: key }),
  z.object({ kind: z.literal('ancillary'), flags: u32, primary: key, ancillary: key }),
  z.object({ kind: z.literal('unknown'), flags: u32, sourceId: u32, sinkId: u32 }),
]);
export type Link = z.infer<typeof link>;
export type DataLink = Extract<Link, { kind: 'data' }>;

/** The order of keys means nothing; present entities and interfaces by kernel id. */
export const graph = z.object({
  entities: keyed(entity),
  interfaces: keyed(mediaInterface),
  links: keyed(link),
});
export type Graph = z.infer<typeof graph>;

export const LINK_ENABLED = 0x1;
export const LINK_IMMUTABLE = 0x2;
export const PAD_SINK = 0x1;
export const PAD_SOURCE = 0x2;
export const PAD_MUST_CONNECT = 0x4;

export const isEnabled = (subject: Link): boolean => (subject.flags & LINK_ENABLED) !== 0;
export const isImmutable = (subject: Link): boolean => (subject.flags & LINK_IMMUTABLE) !== 0;
export const isSink = (subject: Pad): boolean => (subject.flags & PAD_SINK) !== 0;
