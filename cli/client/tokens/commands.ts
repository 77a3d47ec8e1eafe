import { type Command, Option } from 'commander';
import { duration } from '../../serve/values.js';
import { addGroup, lazily } from '../../terminal/command.js';
import { addClientCommand, labelOption } from '../options.js';

export function addTokenCommands(program: Command): void {
  const token = addGroup(
    program,
    'token',
    'Create, list and revoke tokens',
    'token create cameras --role enroll',
    'token list',
  );
  addClientCommand(
    token,
    'create <name>',
    'Create a token, and print its secret this once',
    'token create cameras --role enroll',
    'token create alice --role operator --label site=oslo --expires 90d',
  )
    .addOption(
      new Option('--role <role>', 'what it may do')
        .choices(['viewer', 'operator', 'admin', 'enroll'])
        .makeOptionMandatory(),
    )
    .addOption(labelOption('limit it to hosts with this label'))
    .option('--expires <time>', 'how long it lasts, such as 12h or 90d', duration('1s', '100y'))
    .action(lazily(async () => (await import('./tokens.js')).createToken));
  addClientCommand(token, 'list', 'List tokens (the default)', 'token list --all')
    .option('-a, --all', 'also those that are revoked or expired')
    .action(lazily(async () => (await import('./tokens.js')).listTokens));
  addClientCommand(
    token,
    'revoke <name>',
    'Revoke a token, and end its connections',
    'token revoke alice',
  ).action(lazily(async () => (await import('./tokens.js')).revokeToken));
  addClientCommand(token, 'whoami', 'Say whose token MEDIAFLEET_TOKEN is', 'token whoami').action(
    lazily(async () => (await import('./tokens.js')).whoami),
  );
}
