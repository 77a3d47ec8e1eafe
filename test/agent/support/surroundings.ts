import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';

/** A folder that is deleted when the test ends. */
export function scratchFolder() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'mediafleet-test-'));
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

/** A log that keeps its messages as "level: text". */
export function recordingLog() {
  const lines = [];
  const at =
    (level) =>
    (...parts) =>
      lines.push(`${level}: ${parts.at(-1)}`);
  return { lines, debug: () => undefined, info: at('info'), warn: at('warn'), error: at('error') };
}
