import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { enrolled, type Installation } from '../fleet/installation.js';
import { deviceKeys, ONE_DEVICE } from '../fleet/operations.js';
import { connectAll } from '../fleet/player.js';
import type { Operation } from '../harness/client.js';
import { clientOf, startGateway } from '../harness/gateway.js';
import { startProbing } from '../harness/probe.js';
import { count, duration, megabytes, percent, type Row, times } from '../harness/rows.js';
import { Server } from '../harness/server.js';
import { LARGE_FLEET, scaled } from '../harness/sizes.js';
import { many, openSocket } from '../harness/sockets.js';
import { inTurns, median, timed } from '../harness/statistics.js';

const STORMS = 3;
const SETTLING_MS = scaled(5000);
/** Three heartbeats. It also outlasts the time that hosts have to come back before they count as offline. */
const IDLE_MS = scaled(30_000);

const OFFLINE_QUERY = `{
  hosts(filter: { online: true }) { totalCount }
  changes(filter: { kinds: [HOST_OFFLINE] }, first: 1000) { nodes { cursor } } }`;

interface Offline {
  hosts: { totalCount: number };
  changes: { nodes: unknown[] };
}

interface Storm {
  server: Server;
  ms: number;
  /** Of the queries that were answered meanwhile. */
  latencies: number[];
}

async function storm({ dataDir, players }: Installation, operation: Operation): Promise<Storm> {
  const server = await startGateway(dataDir);
  const stopProbing = await startProbing(server, operation);
  const ms = await timed(() => connectAll(players, server.url));
  return { server, ms, latencies: await stopProbing() };
}

async function bareStorm(): Promise<Storm> {
  const server = await Server.start('bench/peers/bare-ws.js');
  return { server, ms: await timed(() => many(LARGE_FLEET, () => openSocket(server.url))), latencies: [] };
}

async function andStop(running: Storm | Promise<Storm>): Promise<Storm> {
  const result = await running;
  await result.server.stop();
  // For this process to see its sockets close.
  await sleep(500);
  return result;
}

async function atRest(server: Server, durationMs: number): Promise<{ bytes: number; load: number }> {
  await sleep(SETTLING_MS);
  const before = server.cpuMs;
  const ms = await timed(() => sleep(durationMs));
  return { bytes: server.residentBytes, load: (server.cpuMs - before) / ms };
}

export async function run(): Promise<Row[]> {
  const fleet = await enrolled(LARGE_FLEET);
  const first = await startGateway(fleet.dataDir);
  const operation = { query: ONE_DEVICE, variables: { key: (await deviceKeys(clientOf(first)))[0] } };
  await first.stop();
  const storms = await inTurns<'gateway' | 'bare', Storm>(STORMS, {
    gateway: () => andStop(storm(fleet, operation)),
    bare: () => andStop(bareStorm()),
  });

  const bare = await bareStorm();
  const bareRest = await atRest(bare.server, SETTLING_MS);
  await andStop(bare);
  const { server } = await storm(fleet, operation);
  const rest = await atRest(server, IDLE_MS);
  assert.ok(
    fleet.players.every(({ isConnected }) => isConnected),
    'An agent lost its connection.',
  );
  const { hosts, changes } = await clientOf(server).ask<Offline>({ query: OFFLINE_QUERY });
  const wronglyOffline = Math.max(changes.nodes.length, LARGE_FLEET - hosts.totalCount);

  const [ms, bareMs] = [median(storms.gateway.map(({ ms }) => ms)), median(storms.bare.map(({ ms }) => ms))];
  const latencies = storms.gateway.flatMap((each) => each.latencies);
  const idle = `${count(LARGE_FLEET)} idle agents`;
  return [
    {
      work: `${idle}: memory`,
      figure: megabytes(rest.bytes),
      peer: `Bare ws: ${megabytes(bareRest.bytes)}`,
      ratio: times(rest.bytes / bareRest.bytes),
      target: 'under 1 GB',
      hit: rest.bytes < 1e9,
    },
    {
      work: `${idle}: CPU`,
      figure: `${percent(rest.load)} of a core`,
      peer: `Bare ws, without heartbeats: ${percent(bareRest.load)}`,
      ratio: '',
      target: 'under 15%',
      hit: rest.load < 0.15,
    },
    {
      work: `${count(LARGE_FLEET)} agents reconnect`,
      figure: `${duration(ms)}, ${wronglyOffline} marked offline`,
      peer: `Bare ws handshakes: ${duration(bareMs)}`,
      ratio: times(ms / bareMs),
      target: 'within 5×, none offline',
      hit: ms <= 5 * bareMs && wronglyOffline === 0,
    },
    {
      work: 'Queries during that',
      figure: `median ${duration(median(latencies))}, slowest ${duration(Math.max(...latencies))}`,
      peer: '',
      ratio: '',
      target: '',
      hit: null,
    },
  ];
}
