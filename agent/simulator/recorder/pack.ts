import { fromJson, toJson } from '../json.js';

// A recording repeats itself a great deal, so it is stored as a JSON list of parts, one a line. `{"$": 7}` stands
// for the part at that place, and the last part is the whole. Unpacked, what repeats is one object in memory.

/** Shorter parts stay where they are. */
const SHORTEST_PART = 100;

const isBranch = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !(value instanceof Uint8Array);

const mapChildren = (value: object, convert: (child: unknown) => unknown): unknown =>
  Array.isArray(value)
    ? value.map(convert)
    : Object.fromEntries(Object.entries(value).map(([key, child]) => [key, convert(child)]));

export function pack(whole: object): string {
  const places = new Map<string, number>();
  function fold(value: unknown): unknown {
    if (!isBranch(value)) return value;
    const folded = mapChildren(value, fold);
    const text = toJson(folded);
    if (text.length < SHORTEST_PART && value !== whole) return folded;
    if (!places.has(text)) places.set(text, places.size);
    return { $: places.get(text) };
  }
  fold(whole);
  return `[\n${[...places.keys()].join(',\n')}\n]\n`;
}

export function unpack(text: string): unknown {
  const parts: unknown[] = [];
  function unfold(value: unknown): unknown {
    if (!isBranch(value)) return value;
    return '$' in value ? parts[Number(value.$)] : mapChildren(value, unfold);
  }
  for (const part of fromJson(text) as unknown[]) parts.push(unfold(part));
  return parts.at(-1);
}
