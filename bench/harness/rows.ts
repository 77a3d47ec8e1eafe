/** One line of the results. */
export interface Row {
  work: string;
  figure: string;
  peer: string;
  ratio: string;
  target: string;
  /** Null where there is nothing to hit, and the figure is only reported. */
  hit: boolean | null;
}

const threeDigits = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });

export const round = (value: number): string => threeDigits.format(value);
export const count = (value: number): string => value.toLocaleString('en');
export const times = (ratio: number): string => `${round(ratio)}×`;
export const percent = (ratio: number): string => `${round(100 * ratio)}%`;
export const megabytes = (bytes: number): string => `${round(bytes / 1e6)} MB`;
export const duration = (ms: number): string => (ms < 1000 ? `${round(ms)} ms` : `${round(ms / 1000)} s`);

const HEADINGS = ['Work', 'mediafleet', 'Peer', 'Ratio', 'Target', 'Result'];

const verdict = (hit: boolean | null): string => (hit === null ? '' : hit ? 'hit' : 'MISS');

/** In Markdown, which a terminal shows as well as the manual does. */
export function table(rows: Row[]): string {
  const body = rows.map(({ work, figure, peer, ratio, target, hit }) => [
    ...[work, figure, peer, ratio, target],
    verdict(hit),
  ]);
  const widths = HEADINGS.map((_, column) =>
    Math.max(...[HEADINGS, ...body].map((cells) => cells[column]?.length ?? 0)),
  );
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |`;
  return [HEADINGS, widths.map((width) => '-'.repeat(width)), ...body].map(line).join('\n');
}
