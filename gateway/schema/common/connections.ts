import type { ObjectRef } from '@pothos/core';
import type { CountedPage } from '../../fleet/listing.js';
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE, type Page } from '../../fleet/page.js';
import { type Arguments, builder, type Types } from '../builder.js';
import { needs } from './access.js';

const PageInfoRef = builder.objectRef<Page<unknown>['pageInfo']>('PageInfo').implement({
  description: 'Where a page lies in its list.',
  extensions: needs('VIEWER'),
  fields: (t) => ({
    hasNextPage: t.exposeBoolean('hasNextPage', { description: 'Whether more follow.' }),
    hasPreviousPage: t.exposeBoolean('hasPreviousPage', { description: 'Whether some come before.' }),
    startCursor: t.exposeString('startCursor', {
      nullable: true,
      description: 'Of the first item, for `before`.',
    }),
    endCursor: t.exposeString('endCursor', { nullable: true, description: 'Of the last item, for `after`.' }),
  }),
});

/** `name` is that of the items' type. */
export function connection<Item>(name: string, item: ObjectRef<Types, Item>): ObjectRef<Types, Page<Item>> {
  return builder.objectRef<Page<unknown>>(`${name}Connection`).implement({
    description: `A page of ${name} objects.`,
    extensions: needs('VIEWER'),
    fields: (t) => ({
      nodes: t.field({
        type: [item as ObjectRef<Types, unknown>],
        description: 'The items.',
        resolve: ({ nodes }) => nodes,
      }),
      pageInfo: t.expose('pageInfo', { type: PageInfoRef, description: 'How to go on.' }),
    }),
  }) as ObjectRef<Types, Page<Item>>;
}

export function countedConnection<Item>(
  name: string,
  item: ObjectRef<Types, Item>,
): ObjectRef<Types, CountedPage<Item>> {
  const ref = connection(name, item) as ObjectRef<Types, CountedPage<Item>>;
  builder.objectField(ref, 'totalCount', (t) =>
    t.int({ description: 'How many match, on all pages.', resolve: (page) => page.totalCount() }),
  );
  return ref;
}

export const forwardArguments = (arg: Arguments) => ({
  first: arg.int({
    description: `How many to give: ${DEFAULT_PAGE_SIZE} by default, and at most ${MAX_PAGE_SIZE}.`,
  }),
  after: arg.string({ description: 'Start after this cursor.' }),
});

export const twoWayArguments = (arg: Arguments) => ({
  ...forwardArguments(arg),
  last: arg.int({
    description: 'How many to give from the end, in place of `first`. The order stays the same.',
  }),
  before: arg.string({ description: 'End before this cursor.' }),
});

export const atArgument = (arg: Arguments) =>
  arg({ type: 'DateTime', description: 'Read the fleet as it was at this instant, all the way down.' });

export const fleetListArguments = (arg: Arguments) => ({
  at: atArgument(arg),
  ...forwardArguments(arg),
  skip: arg.int({
    description:
      'Pass over this many first, as for a scrollbar. Unlike `after`, it shifts when the list changes.',
  }),
});
