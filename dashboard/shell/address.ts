import { useSyncExternalStore } from 'react';

export type Params = Record<string, string | number | null | undefined>;

function listen(listener: () => void): () => void {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

/** A link within the dashboard. Empty parameters are left out. */
export function href(path: string, params: Params = {}): string {
  const given = Object.entries(params).filter(([, value]) => value != null && value !== '');
  const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return `#${path}${query && `?${query}`}`;
}

export const hostHref = ({ key }: { key: string }): string => href(`/hosts/${key}`);

export const deviceHref = ({ key }: { key: string }, tab = '', params: Params = {}): string =>
  href(`/devices/${key}${tab && `/${tab}`}`, params);

export const profileHref = (name: string): string => href('/profile', { name });

export const navigate = (to: string): void => location.assign(to);

interface Address {
  path: string;
  params: Partial<Record<string, string>>;
  /** This view with some parameters changed. */
  hrefWith: (changes: Params) => string;
  /** Goes there without a new entry for the Back button. */
  replace: (changes: Params) => void;
}

function parse(hash: string): Pick<Address, 'path' | 'params'> {
  const [, path = '/', query] = /^#(\/[^?]*)\??(.*)$/s.exec(hash) ?? [];
  return { path, params: Object.fromEntries(new URLSearchParams(query)) };
}

function withChanges(hash: string, changes: Params): string {
  const { path, params } = parse(hash);
  return href(path, { ...params, ...changes });
}

const replace = (changes: Params): void => location.replace(withChanges(location.hash, changes));

/** All of it lies after the `#`, which no server or proxy sees. */
export function useAddress(): Address {
  const hash = useSyncExternalStore(listen, () => location.hash);
  return { ...parse(hash), hrefWith: (changes) => withChanges(hash, changes), replace };
}

/** For wouter, whose own hash hook puts parameters before the `#`. */
export const useRouterLocation = (): [string, (path: string) => void] => [
  useAddress().path,
  (path) => navigate(href(path)),
];
