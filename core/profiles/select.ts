import type { Device } from '../model/device.js';
import { hasLabels, type Labels } from '../model/host.js';
import { matchesGlob } from './glob.js';
import type { Profile } from './schema.js';

export const selectsHost = ({ select }: Profile, hostLabels: Labels): boolean =>
  hasLabels(hostLabels, select.labels ?? {});

const matchesAny = (pattern: string | undefined, ...facts: (string | null)[]): boolean =>
  pattern === undefined || facts.some((fact) => matchesGlob(pattern, fact ?? ''));

export const selectsDevice = ({ select }: Profile, { info }: Device): boolean =>
  matchesAny(select.driver, info.driver) &&
  matchesAny(select.model, info.model) &&
  matchesAny(select.port, info.physicalPath, info.busInfo);
