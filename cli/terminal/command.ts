import { type Command, type CommanderError, Option } from 'commander';
import { reportFailure } from '../errors.js';
import { examples } from '../program.js';

/** As with diff and grep, a script can tell a bad answer from no answer. */
export const ExitCode = { NEGATIVE: 1, TROUBLE: 2 } as const;

/** The command ran, and the gateway or the device said no. */
export class Refused extends Error {}

export interface JsonFlag {
  json?: boolean;
}

export const EXPORT_FORMATS = ['media-ctl', 'dot', 'json'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface ViewFlags extends JsonFlag {
  all?: boolean;
  format?: ExportFormat;
}

export const withViewFlags = (command: Command): Command =>
  command
    .option('-a, --all', 'also show disabled links and controls')
    .addOption(
      new Option('--format <format>', 'export in this format').choices(EXPORT_FORMATS).conflicts('json'),
    );

const exampleText = (lines: string[]): string =>
  examples(...lines.map((line) => (line.includes('mediafleet ') ? line : `mediafleet ${line}`)));

const exitOnMisuse = ({ exitCode }: CommanderError): never => process.exit(exitCode && ExitCode.TROUBLE);

/** Adds a command that only holds others. Its `list`, if it has one, is the default. */
export const addGroup = (parent: Command, name: string, description: string, ...shown: string[]): Command =>
  parent
    .command(name)
    .description(description)
    .addHelpText('after', exampleText(shown))
    .exitOverride(exitOnMisuse);

/** Adds a command that takes --json. `usage` is its name and arguments. */
export function addCommand(parent: Command, usage: string, description: string, ...shown: string[]): Command {
  return parent
    .command(usage, { isDefault: /^list\b/.test(usage) })
    .description(description)
    .option('--json', 'print JSON')
    .addHelpText('after', exampleText(shown))
    .exitOverride(exitOnMisuse);
}

/** An action that imports its implementation when it runs, and turns a failure into one line and an exit code. */
export function lazily<Values extends unknown[]>(
  load: () => Promise<(...values: Values) => Promise<void>>,
): (...values: Values) => Promise<void> {
  return async (...values) => {
    // A reader such as `head` may stop before the output does.
    process.stdout.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE') reportFailure(`Cannot write the output: ${error.message}`);
      process.exit(error.code === 'EPIPE' ? undefined : ExitCode.TROUBLE);
    });
    try {
      await (
        await load()
      )(...values);
    } catch (error) {
      reportFailure(error);
      process.exitCode = error instanceof Refused ? ExitCode.NEGATIVE : ExitCode.TROUBLE;
    }
  };
}
