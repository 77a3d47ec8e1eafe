import { type JsonFlag, Refused } from '../terminal/command.js';
import { print, printJson } from '../terminal/output.js';

export interface Payload {
  userErrors: { code: string; message: string }[];
}

export function checkAccepted({ userErrors }: Payload): void {
  if (userErrors.length > 0)
    throw new Refused(userErrors.map(({ code, message }) => `${code}: ${message}`).join('\n'));
}

/** Prints a mutation's payload as JSON, or else `lines` if it was accepted. A refusal is thrown. */
export async function report(payload: Payload, { json }: JsonFlag, lines: readonly string[]): Promise<void> {
  if (json) await printJson(payload);
  checkAccepted(payload);
  if (!json) await print(lines);
}
