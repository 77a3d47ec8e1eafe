import type { Command } from 'commander';
import { addFleetCommands } from './fleet/commands.js';
import { addHistoryCommands } from './history/commands.js';
import { addProfileCommands } from './profiles/commands.js';
import { addQueryCommand } from './query/commands.js';
import { addSetCommands } from './set/commands.js';
import { addTokenCommands } from './tokens/commands.js';

export function addClientCommands(program: Command): void {
  // Otherwise the -V of `set media-ctl` would print the version.
  program.enablePositionalOptions();
  program.commandsGroup('Clients of a gateway:');
  addFleetCommands(program);
  addHistoryCommands(program);
  addSetCommands(program);
  addProfileCommands(program);
  addTokenCommands(program);
  addQueryCommand(program);
  program.commandsGroup('Commands:');
}
