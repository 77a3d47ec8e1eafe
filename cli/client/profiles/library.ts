import { parse } from 'yaml';
import { didYouMean } from '../../../core/text/near-names.js';
import { plural } from '../../../core/text/shorten.js';
import { readText } from '../../terminal/input.js';
import { paint, printDocument, printJson } from '../../terminal/output.js';
import { printTable } from '../../terminal/table.js';
import { localTime } from '../../terminal/time.js';
import { Api } from '../api/api.js';
import {
  type CapturedControls,
  ProfileCaptureDocument,
  ProfileDeleteDocument,
  ProfileEnforceDocument,
  type ProfileFactsFragment,
  ProfileSaveDocument,
  ProfilesDocument,
  ProfileSourceDocument,
} from '../generated/graphql.js';
import { findDevice } from '../naming/devices.js';
import type { ClientFlags } from '../options.js';
import { report } from '../report.js';

function summary(profile: ProfileFactsFragment | null | undefined): string[] {
  if (!profile) return [];
  const { name, version, enforced, deviceCount } = profile;
  return [
    paint(
      `${name} is at version ${version}, ${enforced ? 'enforced' : 'not enforced'}, and selects ${plural(deviceCount, 'device')}.`,
    ),
  ];
}

export async function listProfiles(flags: ClientFlags): Promise<void> {
  const { profiles } = await new Api(flags).query(ProfilesDocument, {});
  await printTable(profiles, flags, 'No profiles.', {
    profile: ({ name }) => name,
    version: ({ version }) => version,
    enforced: ({ enforced }) => (enforced ? 'yes' : 'no'),
    devices: ({ deviceCount }) => deviceCount,
    drifted: ({ driftCount }) => ({ text: String(driftCount), style: driftCount > 0 ? 'yellow' : undefined }),
    saved: ({ createdAt, createdBy }) => `${localTime(createdAt)} by ${createdBy}`,
  });
}

export async function showProfile(name: string, flags: ClientFlags & { version?: number }): Promise<void> {
  const api = new Api(flags);
  const { profile } = await api.query(ProfileSourceDocument, { name, version: flags.version });
  if (profile) return flags.json ? printJson(profile) : printDocument(profile.source);
  const names = (await api.query(ProfilesDocument, {})).profiles.map((known) => known.name);
  throw new Error(
    names.includes(name)
      ? `${name} has no version ${flags.version}.`
      : `No profile is named "${name}".${didYouMean(name, names)}`,
  );
}

export async function captureProfile(
  deviceName: string,
  flags: ClientFlags & { name: string; followSignal?: boolean; controls: string },
): Promise<void> {
  const api = new Api(flags);
  const { name, followSignal } = flags;
  const controls = flags.controls.toUpperCase() as CapturedControls;
  const { key } = await findDevice(api, deviceName);
  const { device } = await api.query(ProfileCaptureDocument, { id: key, name, followSignal, controls });
  if (!device) throw new Error(`No device is named "${deviceName}".`);
  await (flags.json ? printJson(parse(device.source)) : printDocument(device.source));
}

export async function saveProfile(
  file: string,
  flags: ClientFlags & { enforce?: boolean; ifVersion?: number },
): Promise<void> {
  const api = new Api(flags);
  const input = { source: await readText(file), enforced: flags.enforce, ifVersion: flags.ifVersion };
  const { profileSave } = await api.query(ProfileSaveDocument, { input });
  await report(profileSave, flags, summary(profileSave.profile));
}

export async function enforceProfile(name: string, state: string, flags: ClientFlags): Promise<void> {
  const input = { name, enforced: state === 'on' };
  const { profileEnforce } = await new Api(flags).query(ProfileEnforceDocument, { input });
  await report(profileEnforce, flags, summary(profileEnforce.profile));
}

export async function deleteProfile(name: string, flags: ClientFlags): Promise<void> {
  const { profileDelete } = await new Api(flags).query(ProfileDeleteDocument, { input: { name } });
  await report(profileDelete, flags, [paint(`Deleted ${name}.`)]);
}
