import type { ReactElement } from 'react';
import { signOut } from '../api/session.js';
import { connection } from '../api/socket.js';
import { useStore } from '../api/store.js';
import type { ViewerQuery } from '../generated/graphql.js';
import { words } from '../ui/format.js';
import { Callout, Status } from '../ui/status.js';
import { href, useAddress } from './address.js';
import { ThemePicker } from './theme.js';

const SECTIONS = [
  { label: 'Fleet', path: '/', covers: /^\/($|hosts|devices|findings|enrol)/ },
  { label: 'History', path: '/history', covers: /^\/(history|audit)/ },
  { label: 'Profiles', path: '/profiles', covers: /^\/(profile|rollouts)/ },
  { label: 'Inspect', path: '/inspect', covers: /^\/inspect/ },
];

const LINK_STATES = {
  connecting: <Status tone="idle">Connecting</Status>,
  live: <Status tone="good">Live</Status>,
  lost: <Status tone="bad">Not live</Status>,
};

export function TopBar({ viewer }: Partial<ViewerQuery>): ReactElement {
  const { path } = useAddress();
  const link = useStore(connection);
  return (
    <header className="top">
      <div className="top-bar">
        <a className="brand" href={href('/')}>
          <img src="icon.svg" alt="" /> mediafleet
        </a>
        <nav aria-label="Main">
          {SECTIONS.map((section) => (
            <a
              key={section.path}
              href={href(section.path)}
              aria-current={section.covers.test(path) ? 'page' : undefined}
            >
              {section.label}
            </a>
          ))}
          <a href="graphql" target="_blank">
            GraphiQL ↗
          </a>
        </nav>
        <span className="link-state" role="status" aria-label="Connection">
          {LINK_STATES[link]}
        </span>
        <button className="account" popoverTarget="account" aria-label="Account">
          {viewer?.name ?? 'Account'} ▾
        </button>
        <div id="account" popover="auto" className="card padded">
          <div className="stack">
            {viewer && <p className="muted">Role: {words(viewer.role)}</p>}
            <ThemePicker />
            <button onClick={() => signOut()}>Sign out</button>
          </div>
        </div>
      </div>
      {link === 'lost' && (
        <Callout tone="bad">
          The connection to the gateway is lost. This is the last known state; it catches up by itself.
        </Callout>
      )}
    </header>
  );
}
