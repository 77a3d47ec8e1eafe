import fs from 'node:fs';
import path from 'node:path';
import type { Logger } from 'pino';
import { decodeText } from '../../core/text/decode.js';
import type { ChangeLog } from '../log/change-log.js';
import { hashSecret, newSecret } from './secrets.js';

export const ADMIN_TOKEN_FILE = 'admin-token';

function generate(file: string): string {
  const secret = newSecret();
  fs.mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 });
  fs.writeFileSync(`${file}.new`, `${secret}\n`, { mode: 0o600, flush: true });
  fs.renameSync(`${file}.new`, file);
  return secret;
}

/**
 * Gives the secret of the first admin token: the configured one, or one that is kept in the data folder.
 * A different secret replaces the one before, so changing the variable or deleting the file rotates it.
 */
export async function ensureFirstAdmin(
  changeLog: ChangeLog,
  { adminToken, dataDir, log }: { adminToken?: string; dataDir: string; log: Logger },
): Promise<string> {
  const { state, store } = changeLog;
  const isRevoked = (secret: string): boolean =>
    state.tokens.find('secret', hashSecret(secret))?.revokedAt != null;
  const file = path.join(dataDir, ADMIN_TOKEN_FILE);
  const configured = adminToken?.trim();
  let secret = configured || (fs.existsSync(file) ? decodeText(fs.readFileSync(file)).trim() : '');
  if (configured && isRevoked(secret))
    log.warn('MEDIAFLEET_ADMIN_TOKEN was revoked. Set it to a new secret.');
  else if (!secret || isRevoked(secret)) {
    secret = generate(file);
    log.info(`The first admin token is in ${file}.`);
  }

  const secretHash = hashSecret(secret);
  // Gateways that share a database each have a folder of their own, and must not replace each other's token.
  const id = store.peers && !configured ? `admin-${secretHash.slice(0, 8)}` : 'admin';
  await changeLog.write(({ tokens, now }) => {
    if (tokens.find('secret', secretHash)) return;
    const unlimited = { labels: {}, expiresAt: null, revokedAt: null };
    tokens.set({
      id,
      name: 'admin',
      role: 'ADMIN',
      secretHash,
      createdAt: now,
      createdBy: null,
      ...unlimited,
    });
  });
  return secret;
}
