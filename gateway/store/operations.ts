import type { Database } from './database.js';
import { append } from './queries/append.js';
import { changes, cursorBefore } from './queries/changes.js';
import { commands } from './queries/commands.js';
import { hostsAt, sections, trails } from './queries/past.js';
import { beat } from './queries/presence.js';
import { load, readSince } from './queries/present.js';
import { prune } from './queries/prune.js';
import type { Store } from './store.js';

export type Operations = Omit<Store, 'peers'>;

/** The store's one implementation, for either database. */
export const operationsOn = (database: Database): Operations => ({
  load: () => database.read(load),
  readSince: (head) => database.read((transaction) => readSince(transaction, head)),
  append: (batch) => append(database, batch),
  changes: (query) => database.read((transaction) => changes(transaction, query)),
  commands: (query) => database.read((transaction) => commands(transaction, query)),
  trails: (deviceIds, point) => database.read((transaction) => trails(transaction, deviceIds, point)),
  sections: (hashes) => database.read((transaction) => sections(transaction, hashes)),
  hostsAt: (hostIds, at) => database.read((transaction) => hostsAt(transaction, hostIds, at)),
  cursorBefore: (time) => database.read((transaction) => cursorBefore(transaction, time)),
  prune: () => prune(database),
  beat: (gatewayId) => database.write((transaction) => beat(transaction, gatewayId)),
  close: () => database.close(),
});
