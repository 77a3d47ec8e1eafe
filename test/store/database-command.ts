import { expect } from 'vitest';
import { startMediafleet } from '../support/processes.js';

/** Runs `mediafleet database …` to its end. */
export async function databaseCommand(parameters, env = {}) {
  const command = startMediafleet(['database', ...parameters], env);
  return { status: await command.ended, output: command.stdout + command.stderr };
}

export const failedWith = (text) => ({ status: 1, output: expect.stringContaining(text) });
