import type { Role, TokenRecord } from '../store/records.js';

/** Whoever sent a request. */
export type Viewer = Pick<TokenRecord, 'id' | 'name' | 'role' | 'labels' | 'expiresAt'>;

export type ApiRole = Exclude<Role, 'ENROLL'>;

const RANK: Record<Role, number> = { ENROLL: 0, VIEWER: 1, OPERATOR: 2, ADMIN: 3 };

export const hasRole = (viewer: Viewer, needed: ApiRole): boolean => RANK[viewer.role] >= RANK[needed];

export const isLimited = (viewer: Viewer): boolean => Object.keys(viewer.labels).length > 0;
