import type { Api } from '../api/api.js';
import { allPages } from '../api/pages.js';
import { HostByNameDocument, HostNamesDocument } from '../generated/graphql.js';
import { choose, type Kind } from './choose.js';

export interface NamedHost {
  key: string;
  name: string;
  retired: boolean;
}

const HOST: Kind<NamedHost> = {
  noun: 'host',
  names: ({ name, key }) => [name, key],
  row: ({ name, key, retired }) => [name, key, retired ? 'retired' : ''],
};

export const hostNamed = async (api: Api, name: string): Promise<NamedHost | null> =>
  (await api.query(HostByNameDocument, { name })).host ?? null;

/** By its name or key, or the start of either. */
export async function findHost(api: Api, wanted: string): Promise<NamedHost> {
  return (
    (await hostNamed(api, wanted)) ??
    choose(HOST, await allPages(async (page) => (await api.query(HostNamesDocument, page)).hosts), wanted)
  );
}

/** For what cannot be undone. */
export async function findHostExactly(api: Api, wanted: string): Promise<NamedHost> {
  const host = await findHost(api, wanted);
  if (host.name === wanted || host.key === wanted) return host;
  throw new Error(`Give the host's whole name. Did you mean "${host.name}"?`);
}
