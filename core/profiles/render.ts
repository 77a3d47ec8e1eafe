import { Document, isCollection, isScalar, visit } from 'yaml';
import type { Profile } from './schema.js';

const ON_ONE_LINE = new Set<unknown>(['crop', 'compose']);

export function renderProfile(profile: Profile): string {
  const document = new Document(profile, { aliasDuplicateObjects: false });
  visit(document, {
    Pair(_, { key, value }) {
      if (!isScalar(key)) return;
      if (isCollection(value) && ON_ONE_LINE.has(key.value)) value.flow = true;
      // An index reads better without quotes, and comes back as the same key.
      if (/^(0|[1-9]\d{0,3})$/.test(String(key.value))) key.value = Number(key.value);
    },
    Seq(_, list) {
      list.flow = list.items.every(isScalar);
    },
  });
  return document.toString({ lineWidth: 0 });
}
