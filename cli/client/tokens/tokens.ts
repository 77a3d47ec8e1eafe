import { didYouMean } from '../../../core/text/near-names.js';
import { note, paint, print, printJson } from '../../terminal/output.js';
import { printTable } from '../../terminal/table.js';
import { localTime } from '../../terminal/time.js';
import { Api } from '../api/api.js';
import { allPages } from '../api/pages.js';
import {
  type Role,
  TokenCreateDocument,
  TokenRevokeDocument,
  TokensDocument,
  type TokensQuery,
  ViewerDocument,
} from '../generated/graphql.js';
import { type ClientFlags, type LabelFlag, labelList, labelsText } from '../options.js';
import { report } from '../report.js';

const allTokens = (api: Api): Promise<TokensQuery['tokens']['nodes']> =>
  allPages(async (page) => (await api.query(TokensDocument, page)).tokens);

export async function createToken(
  name: string,
  flags: ClientFlags & LabelFlag & { role: string; expires?: number },
): Promise<void> {
  const expiresAt = flags.expires === undefined ? null : new Date(Date.now() + flags.expires).toISOString();
  const input = { name, role: flags.role.toUpperCase() as Role, labels: labelList(flags.label), expiresAt };
  const { tokenCreate } = await new Api(flags).query(TokenCreateDocument, { input });
  await report(tokenCreate, flags, [paint(tokenCreate.secret ?? '')]);
  if (process.stdout.isTTY) note('Keep it now: it cannot be shown again.');
}

export async function listTokens(flags: ClientFlags & { all?: boolean }): Promise<void> {
  const tokens = (await allTokens(new Api(flags))).filter(({ active }) => active || flags.all);
  await printTable(tokens, flags, 'No tokens.', {
    name: ({ name }) => name,
    role: ({ role }) => role.toLowerCase(),
    state: ({ active, revokedAt }) =>
      active ? 'active' : { text: revokedAt ? 'revoked' : 'expired', style: 'dim' },
    labels: ({ labels }) => labelsText(labels),
    creator: ({ createdBy }) => createdBy,
    expires: ({ expiresAt }) => expiresAt && localTime(expiresAt),
  });
}

export async function revokeToken(wanted: string, flags: ClientFlags): Promise<void> {
  const api = new Api(flags);
  const active = (await allTokens(api)).filter((token) => token.active);
  const [token, rival] = active.filter(({ name, id }) => name === wanted || id === wanted);
  if (!token)
    throw new Error(
      `No active token is named "${wanted}".${didYouMean(
        wanted,
        active.map(({ name }) => name),
      )}`,
    );
  if (rival)
    throw new Error(
      `Several tokens are named "${wanted}". Give an id from \`mediafleet token list --json\`.`,
    );
  const { tokenRevoke } = await api.query(TokenRevokeDocument, { input: { tokenId: token.id } });
  await report(tokenRevoke, flags, [paint(`Revoked ${token.name}.`)]);
}

export async function whoami(flags: ClientFlags): Promise<void> {
  const { viewer } = await new Api(flags).query(ViewerDocument, {});
  if (flags.json) return printJson(viewer);
  const { name, role, labels, expiresAt } = viewer;
  const facts = [role.toLowerCase(), labelsText(labels), expiresAt && `until ${localTime(expiresAt)}`];
  await print([paint(`${name} (${facts.filter(Boolean).join(', ')})`)]);
}
