import stringWidth from 'string-width';
import type { JsonFlag } from './command.js';
import { note, paint, print, printJson, type Style } from './output.js';

export type Cell = string | number | null | undefined | { text: string; style?: Style };

const GAP = 2;

const painted = (cell: Cell): string =>
  typeof cell === 'object' && cell !== null ? paint(cell.text, cell.style) : paint(String(cell ?? '-'));

/** Lines whose columns line up. A missing value is a dash. `widths` is widened to fit, and may be used again. */
export function columns(rows: readonly (readonly Cell[])[], indent = '', widths: number[] = []): string[] {
  const texts = rows.map((row) => row.map(painted));
  for (const row of texts) {
    for (const [column, text] of row.entries())
      widths[column] = Math.max(widths[column] ?? 0, stringWidth(text));
  }
  const padded = (text: string, column: number): string =>
    text + ' '.repeat((widths[column] ?? 0) - stringWidth(text) + GAP);
  return texts.map((row) => (indent + row.map(padded).join('')).trimEnd());
}

/** A row for each item, under a heading for each property of `cells`. */
export function table<Item>(items: readonly Item[], cells: Record<string, (item: Item) => Cell>): string[] {
  const headings = Object.keys(cells).map((text): Cell => ({ text: text.toUpperCase(), style: 'bold' }));
  return columns([headings, ...items.map((item) => Object.values(cells).map((cell) => cell(item)))]);
}

/** Prints the items as JSON or as a table, or says that there are `none`. */
export async function printTable<Item>(
  items: readonly Item[],
  { json }: JsonFlag,
  none: string,
  cells: Record<string, (item: Item) => Cell>,
): Promise<void> {
  if (json) await printJson(items);
  else if (items.length === 0) note(none);
  else await print(table(items, cells));
}
