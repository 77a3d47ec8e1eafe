import { printable } from '../core/text/printable.js';

/** Tells the user why a command failed, and makes the process exit with 1. Only debugging shows a stack. */
export function reportFailure(error: unknown): void {
  const debugging = process.env.MEDIAFLEET_LOG_LEVEL === 'debug';
  const text = error instanceof Error ? (debugging && error.stack) || error.message : String(error);
  process.stderr.write(`mediafleet: ${text.split('\n').map(printable).join('\n')}\n`);
  process.exitCode = 1;
}
