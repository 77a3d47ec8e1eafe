import { Store } from './store.js';

/** GraphiQL reads it too. */
const TOKEN_KEY = 'mediafleet.token';

interface Session {
  token: string | null;
  /** Why the last token was given up. */
  refusal?: string;
}

export const session = new Store<Session>({ token: localStorage.getItem(TOKEN_KEY) });

export function signIn(pasted: string): void {
  const token = pasted.trim().replace(/^Bearer\s+/i, '');
  if (!/^[ -~]+$/.test(token))
    return signOut('That is not a token: it is empty, or has characters that no token has.');
  localStorage.setItem(TOKEN_KEY, token);
  session.set({ token });
}

export function signOut(refusal?: string): void {
  localStorage.removeItem(TOKEN_KEY);
  session.set({ token: null, refusal });
}

function takeTokenFromAddress(): void {
  const token = new URLSearchParams(location.hash.slice(1).replaceAll('+', '%2B')).get('token');
  if (token === null || location.hash.startsWith('#/')) return;
  history.replaceState(null, '', '#/');
  signIn(token);
}

/** Follows `#token=SECRET` in the address, and signing in and out in other tabs. */
export function watchSession(): void {
  takeTokenFromAddress();
  addEventListener('hashchange', takeTokenFromAddress);
  addEventListener('storage', ({ key, newValue }) => {
    if (key === TOKEN_KEY) session.set({ token: newValue });
  });
}
