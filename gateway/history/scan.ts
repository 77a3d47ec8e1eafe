import type { ChangeRecord } from '../store/records.js';
import type { ChangeQuery, Store } from '../store/store.js';

const CHANGES_PER_READ = 1000;

/** Every change that matches, oldest first, in constant memory. */
export async function* scanChanges(
  store: Store,
  query: Omit<ChangeQuery, 'limit'>,
): AsyncGenerator<ChangeRecord> {
  let { after } = query;
  for (;;) {
    const changes = await store.changes({ ...query, after, limit: CHANGES_PER_READ });
    yield* changes;
    if (changes.length < CHANGES_PER_READ) return;
    after = changes.at(-1)?.cursor;
  }
}
