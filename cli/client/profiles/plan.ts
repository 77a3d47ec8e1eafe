import { plural } from '../../../core/text/shorten.js';
import { ExitCode } from '../../terminal/command.js';
import { readText } from '../../terminal/input.js';
import { paint, print, printJson } from '../../terminal/output.js';
import { Api } from '../api/api.js';
import { allPages } from '../api/pages.js';
import { PlanDocument } from '../generated/graphql.js';
import { deviceHandle } from '../naming/devices.js';
import { deviceFilter, type FilterFlags } from '../naming/filter.js';
import type { ClientFlags } from '../options.js';

export async function plan(
  name: string | undefined,
  flags: ClientFlags & FilterFlags & { file?: string; shell?: boolean },
): Promise<void> {
  const api = new Api(flags);
  if ((name === undefined) === (flags.file === undefined))
    throw new Error("Give either a profile's name or --file.");
  const source = flags.file && (await readText(flags.file));
  const filter = await deviceFilter(api, flags);
  const plans = await allPages(
    async (page) => (await api.query(PlanDocument, { ...page, name, source, filter })).profilePlan,
  );
  // A selector with a typing error must not pass for a fleet without drift.
  if (plans.length === 0) throw new Error('The profile selects no device here.');
  const drifted = plans.filter(({ inPlace }) => !inPlace);
  if (drifted.length > 0) process.exitCode = ExitCode.NEGATIVE;
  if (flags.json) return printJson(plans);
  await print([
    ...drifted.flatMap(({ device, steps, shell, problems }) => [
      paint(`${deviceHandle(device)} (${device.name})`, 'bold'),
      ...(flags.shell ? shell : steps).map((step) => `  ${paint(step)}`),
      ...problems.map(({ code, message }) => `  ${paint(`${code}: ${message}`, 'red')}`),
      '',
    ]),
    `${plural(plans.length, 'device')}: ${plans.length - drifted.length} in place, ${drifted.length} drifted.`,
  ]);
}
