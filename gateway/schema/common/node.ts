import { builder } from '../builder.js';

export const NodeRef = builder.interfaceRef<object>('Node').implement({
  description: 'An object that `node(id)` gives again.',
  resolveType: (node) => (node as { typename: string }).typename,
  fields: (t) => ({
    id: t.id({ description: 'Opaque. An object read in the past has another id than the live one.' }),
  }),
});
