import { hash, randomBytes } from 'node:crypto';

/** The prefix lets us, and secret scanners, recognise a token that was pasted in the wrong place. */
export const newSecret = (): string => `mf_${randomBytes(32).toString('base64url')}`;

export const withoutSecrets = (text: string): string => text.replace(/mf_[\w-]{43}/g, 'mf_(secret)');

/** Secrets are random and long, so a fast hash is enough. */
export const hashSecret = (secret: string): string => hash('sha256', secret);
