import { didYouMean } from '../../../core/text/near-names.js';
import { printable } from '../../../core/text/printable.js';
import { type Cell, columns } from '../../terminal/table.js';

const MAX_LISTED = 20;

export interface Kind<Item> {
  noun: string;
  names(item: Item): (string | null | undefined)[];
  /** Its row in a list of candidates. */
  row(item: Item): Cell[];
}

const fold = (name: string): string => name.toLowerCase();

/** "cam-1" is not short for "cam-10", nor "video1" for "video12". A key, all hex, may be cut anywhere. */
const cutsNumber = (name: string, length: number): boolean =>
  /^\d{2,}$/.test(name.slice(length - 1)) && /[^\da-f]/.test(name);

const TIERS: ((name: string, wanted: string) => boolean)[] = [
  (name, wanted) => name === wanted,
  (name, wanted) => fold(name) === fold(wanted),
  (name, wanted) => fold(name).startsWith(fold(wanted)) && !cutsNumber(name, wanted.length),
  (name, wanted) => fold(name).includes(` ${fold(wanted)}`),
];

const namesOf = <Item>(kind: Kind<Item>, item: Item): string[] =>
  kind.names(item).filter((name) => name != null);

/** Those with the very name; failing that, with a name that starts with it, or has a word that does. */
export function bestMatches<Item>(kind: Kind<Item>, items: readonly Item[], wanted: string): Item[] {
  for (const fits of wanted === '' ? [] : TIERS) {
    const matches = items.filter((item) => namesOf(kind, item).some((name) => fits(name, wanted)));
    if (matches.length > 0) return matches;
  }
  return [];
}

export function withCandidates<Item>(cause: string, kind: Kind<Item>, items: readonly Item[]): Error {
  const rest = items.length > MAX_LISTED ? [`  and ${items.length - MAX_LISTED} more`] : [];
  return new Error(
    [printable(cause), ...columns(items.slice(0, MAX_LISTED).map(kind.row), '  '), ...rest].join('\n'),
  );
}

/** The one item that `wanted` names. It may be left out where there is only one. */
export function choose<Item>(kind: Kind<Item>, items: readonly Item[], wanted: string | undefined): Item {
  const { noun } = kind;
  const matches = wanted === undefined ? items : bestMatches(kind, items, wanted);
  const [only, rival] = matches;
  if (only !== undefined && rival === undefined) return only;
  if (wanted === undefined) {
    throw only
      ? withCandidates(`Name one ${noun} with --on:`, kind, items)
      : new Error(`This device has no ${noun}.`);
  }
  if (only) throw withCandidates(`"${wanted}" fits more than one ${noun}:`, kind, matches);
  const missing = `No ${noun} is named "${wanted}".`;
  const hint = didYouMean(
    wanted,
    items.flatMap((item) => namesOf(kind, item)),
  );
  const canList = !hint && items.length > 0 && items.length <= MAX_LISTED;
  throw canList ? withCandidates(`${missing} There are:`, kind, items) : new Error(missing + hint);
}
