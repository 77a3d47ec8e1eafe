// PostgreSQL refuses NUL in text, and UTF-8 cannot hold half a surrogate pair. JSON escapes both by itself;
// plain text columns, and the arguments compared with them, go through here.

const UNSTORABLE = /[\\\0\p{Surrogate}]/gu;
const ESCAPE = /\\([0-9a-f]{4})/g;

const escape = (unit: string): string => `\\${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
const unescape = (_match: string, hex: string): string => String.fromCharCode(parseInt(hex, 16));

export const toColumn = (text: string): string => text.replace(UNSTORABLE, escape);
export const fromColumn = (text: string): string => text.replace(ESCAPE, unescape);

export const toNullableColumn = (text: string | null): string | null => text && toColumn(text);
export const fromNullableColumn = (text: string | null): string | null => text && fromColumn(text);
