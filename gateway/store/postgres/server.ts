import pg from 'pg';
import { reasonOf } from '../failure.js';

/** The server ends a transaction whose gateway says nothing for this long, which frees its locks. */
export const SILENCE_LIMIT_MS = 10_000;
const CONNECT_LIMIT_MS = 10_000;

/** The first key of every advisory lock of ours. The second is one of `LOCKS`. */
const LOCK_SPACE = 0x6d666c74;
const LOCKS = { migration: 1, exclusive: 2 };

/** Begins a transaction that holds a lock until it ends. */
export const beginLocked = (lock: keyof typeof LOCKS): string =>
  `BEGIN; SELECT pg_advisory_xact_lock(${LOCK_SPACE}, ${LOCKS[lock]})`;

function parse(url: string): URL {
  const parsed = URL.canParse(url) ? new URL(url) : null;
  // An unescaped / ? or # in a password ends the host early, and leaves the rest where it would be shown.
  const rest = parsed && `${parsed.pathname}${parsed.pathname ? '' : parsed.search}${parsed.hash}`;
  const isCut = rest?.includes('@');
  if (parsed && !isCut && /^postgres(ql)?:$/.test(parsed.protocol)) return parsed;
  throw new Error(
    'The database URL must look like postgresql://USER:PASSWORD@HOST:5432/DATABASE, ' +
      'with any of / ? # @ in the password percent-encoded.',
  );
}

/** How to reach a PostgreSQL database, and how to speak of it without its password. */
export class Server {
  readonly name: string;
  readonly #url: string;

  constructor(url: string) {
    this.#url = url.trim();
    const { host, pathname } = parse(this.#url);
    this.name = `${host}${pathname}`;
  }

  get config(): pg.ClientConfig {
    return {
      connectionString: this.#url,
      fallback_application_name: 'mediafleet',
      connectionTimeoutMillis: CONNECT_LIMIT_MS,
      idle_in_transaction_session_timeout: SILENCE_LIMIT_MS,
      keepAlive: true,
      keepAliveInitialDelayMillis: SILENCE_LIMIT_MS,
    };
  }

  /** A connection of its own. Once it breaks it emits `end`, and its queries fail. */
  async connect(config: pg.ClientConfig = {}): Promise<pg.Client> {
    const client = new pg.Client({ ...this.config, ...config });
    client.on('error', () => void client.end());
    await client.connect();
    return client;
  }

  /** It has no `cause`, since a driver's error may hold the URL. */
  failure(verb: string, error: unknown): Error {
    return new Error(`Cannot ${verb} the PostgreSQL database ${this.name}: ${reasonOf(error)}`);
  }
}
