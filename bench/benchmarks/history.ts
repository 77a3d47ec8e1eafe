import assert from 'node:assert/strict';
import fs from 'node:fs';
import { databaseFile } from '../../gateway/store/sqlite/folder.js';
import { storedChanges, withHistory } from '../fleet/installation.js';
import { deviceKeys, forEachKey, PAST_DEVICE } from '../fleet/operations.js';
import type { Client, Operation } from '../harness/client.js';
import { compareCosts, compareStartUps } from '../harness/compare.js';
import { clientOf, startGateway } from '../harness/gateway.js';
import { growthRow, mapPair } from '../harness/growth.js';
import { count, duration, round, type Row } from '../harness/rows.js';
import { LONG_HISTORY, SHORT_HISTORY } from '../harness/sizes.js';

const PAGE_SIZE = 20;
const DEVICES_ASKED = 1000;

const PAGE = `query ($key: ID!) { device(id: $key) { changes(last: ${PAGE_SIZE}) {
  nodes { cursor kind observedAt summary before after } } } }`;

const SPAN = `{
  first: changes(first: 1, filter: { kinds: [CONTROL_CHANGED] }) { nodes { observedAt } }
  last: changes(last: 1, filter: { kinds: [CONTROL_CHANGED] }) { nodes { observedAt } } }`;

type Span = Record<'first' | 'last', { nodes: [{ observedAt: string }] }>;

/** At instants that are spread evenly over the history. */
async function pastDevices(client: Client, keys: string[]): Promise<[Client, Operation[]]> {
  const { first, last } = await client.ask<Span>({ query: SPAN });
  const [start, end] = [Date.parse(first.nodes[0].observedAt), Date.parse(last.nodes[0].observedAt)];
  const operations = keys.map((key, index) => {
    // The golden ratio spreads any stretch of the list, however short.
    const at = new Date(start + ((index * 0.618034) % 1) * (end - start)).toISOString();
    return { query: PAST_DEVICE, variables: { key, at } };
  });
  return [client, operations];
}

/** So that a page holds as many changes with either history. */
async function keysWithFullPage(client: Client): Promise<string[]> {
  const keys = [];
  for (const key of await deviceKeys(client)) {
    const operation = { query: PAGE, variables: { key } };
    const { device } = await client.ask<{ device: { changes: { nodes: unknown[] } } }>(operation);
    if (device.changes.nodes.length === PAGE_SIZE && keys.push(key) === DEVICES_ASKED) break;
  }
  assert.ok(keys.length > 0, 'No device has a full page of history.');
  return keys;
}

export async function run(): Promise<Row[]> {
  const histories = { small: await withHistory(SHORT_HISTORY), large: await withHistory(LONG_HISTORY) };
  const dataDirs = mapPair(histories, ({ dataDir }) => dataDir);
  const bytes = fs.statSync(databaseFile(dataDirs.large)).size / storedChanges(dataDirs.large);
  const startUps = await compareStartUps(dataDirs);

  const small = clientOf(await startGateway(dataDirs.small));
  const large = clientOf(await startGateway(dataDirs.large));
  const keys = await keysWithFullPage(small);
  const past = await compareCosts({
    small: await pastDevices(small, keys),
    large: await pastDevices(large, keys),
  });
  const pages = await compareCosts(mapPair({ small, large }, (client) => [client, forEachKey(PAGE, keys)]));

  const sizes = mapPair({ small: SHORT_HISTORY, large: LONG_HISTORY }, (size) => `${count(size)} changes`);
  return [
    growthRow(sizes, 'a past device', past, duration, 1.5),
    growthRow(sizes, "a page of one device's history", pages, duration, 1.5),
    // It should not grow at all. The margin is for the noise between one start and the next.
    growthRow(sizes, 'start-up', startUps, duration, 1.2),
    {
      work: `${sizes.large}: disk, with indexes`,
      figure: `${round(bytes)} bytes a change`,
      peer: '',
      ratio: '',
      target: 'at most 500',
      hit: bytes <= 500,
    },
  ];
}
