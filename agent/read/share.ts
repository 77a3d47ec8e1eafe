import { equal, isRecord } from '../../core/diff/equal.js';
import { own } from '../../core/model/primitives.js';

/** `next`, in which every part that equals its part of `previous` is that very part. */
export function share<Value>(previous: Value | undefined, next: Value): Value {
  if (previous !== undefined && equal(previous, next)) return previous;
  if (!isRecord(previous) || !isRecord(next)) return next;
  return Object.fromEntries(
    Object.entries(next).map(([key, part]) => [key, share(own(previous, key), part)]),
  ) as Value;
}
