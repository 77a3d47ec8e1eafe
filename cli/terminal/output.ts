import { once } from 'node:events';
import { styleText } from 'node:util';
import { printable } from '../../core/text/printable.js';

export type Style = 'bold' | 'dim' | 'red' | 'yellow' | 'green';

/** Makes any text safe for a terminal, and colours it where standard output is one. */
export function paint(text: string, style?: Style): string {
  const { stdout } = process;
  const coloured = style && stdout.isTTY && stdout.hasColors() && !process.env.NO_COLOR;
  return coloured ? styleText(style, printable(text)) : printable(text);
}

/** Waits for a slow reader, so that a long output takes constant memory. */
export async function write(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

/** The lines must have come from `paint` or `table`. */
export const print = (lines: readonly string[]): Promise<void> =>
  write(lines.map((line) => `${line}\n`).join(''));

/** Text of many lines, such as an export. Its tabs stay. */
export const printDocument = (text: string): Promise<void> =>
  write(text.replace(/[^\t\r\n]+|\r(?!\n)/g, printable).replace(/(?<!\n)$/, '\n'));

// What `printable` writes for a character is also JSON's escape for it.
export const printJson = (value: unknown): Promise<void> =>
  print(JSON.stringify(value, null, 2).split('\n').map(printable));

export const jsonLine = (value: unknown): string => printable(JSON.stringify(value));

/** For the person, not for the next program in the pipe. */
export function note(text: string): void {
  progress('');
  process.stderr.write(`${printable(text)}\n`);
}

/** One line that overwrites itself, shown only on a terminal. An empty text clears it. */
export function progress(text: string): void {
  const { stderr } = process;
  if (stderr.isTTY) stderr.write(`\r\x1b[K${printable(text).slice(0, (stderr.columns || 80) - 1)}`);
}
