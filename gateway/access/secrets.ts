import { hash, randomBytes } from 'node:crypto';

/** The prefix lets us, and secret scanners, recognise a token that was pasted in the wrong place. */
export const newSecret = (): string => `mf_${randomBytes(32).toString('base64url')}`;

/** A shorter one may be an ordinary word, and blanking that would garble messages and give it away. */
export const SHORTEST_SAFE_SECRET = 12;

const chosenSecrets = new Set<string>();

/** Has a secret that an operator chose, and that has no telltale shape, blanked like ours. */
export function concealSecret(secret: string): void {
  if (secret.length >= SHORTEST_SAFE_SECRET)
    chosenSecrets.add(secret).add(JSON.stringify(secret).slice(1, -1));
}

export function withoutSecrets(text: string): string {
  let blanked = text.replace(/mf_[\w-]{43}/g, 'mf_(secret)');
  for (const secret of chosenSecrets) blanked = blanked.replaceAll(secret, '(secret)');
  return blanked;
}

/** Secrets are random and long, so a fast hash is enough. */
export const hashSecret = (secret: string): string => hash('sha256', secret);
