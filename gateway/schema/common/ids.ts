import type { DeviceView, HostView, Moment } from '../../fleet/views.js';

// An id reads TYPE.OWNER[.MOMENT[.PART]]. It is safe in a URL, and clients must not take it apart.

export interface GlobalId {
  type: string;
  /** The id of a host, device, change, command or token in the gateway. */
  owner: string;
  moment: Moment;
  /** The key of a part of a device. */
  part: string;
}

const ID = /^([A-Za-z]+)\.([\w-]+)(?:\.(?:t(-?\d{1,15})|r(\d{1,10}))?(?:\.([\w-]+))?)?$/;

const momentText = (moment: Moment): string => {
  if (moment === null) return '';
  return 'at' in moment ? `t${moment.at}` : `r${moment.revision}`;
};

export const globalId = (type: string, owner: string | number, moment: Moment = null): string =>
  moment === null ? `${type}.${owner}` : `${type}.${owner}.${momentText(moment)}`;

export const hostId = ({ id, at }: HostView): string => globalId('Host', id, at === null ? null : { at });

export const deviceId = ({ id, moment }: DeviceView): string => globalId('Device', id, moment);

export const partId = (type: string, view: DeviceView, key: string): string =>
  `${type}.${view.id}.${momentText(view.moment)}.${Buffer.from(key).toString('base64url')}`;

export function parseId(id: string): GlobalId | null {
  const [, type, owner, at, revision, part = ''] = ID.exec(id) ?? [];
  if (type === undefined || owner === undefined) return null;
  const moment = at ? { at: Number(at) } : revision ? { revision: Number(revision) } : null;
  return { type, owner, moment, part: Buffer.from(part, 'base64url').toString() };
}

/** For arguments that take an object's `id` or its `key`. Anything else gives an owner that matches nothing. */
export function idOrKey(type: string, text: string): GlobalId {
  const id = parseId(text);
  return id?.type === type ? id : { type, owner: text, moment: null, part: '' };
}

export const instantIn = (moment: Moment): number | null => (moment && 'at' in moment ? moment.at : null);
