import { addDatabaseCommands } from './database/commands.js';
import { addClientCommands } from './client/commands.js';
import { addLocalCommands } from './local/commands.js';
import { runProgram } from './program.js';
import { addServeCommands } from './serve/commands.js';

await runProgram('One GraphQL API for the V4L2 and media controller devices of a fleet of Linux machines.', [
  addServeCommands,
  addLocalCommands,
  addClientCommands,
  addDatabaseCommands,
]);
