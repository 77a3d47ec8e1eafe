import assert from 'node:assert/strict';
import { enrolled } from '../fleet/installation.js';
import * as ours from '../fleet/operations.js';
import { connectAll } from '../fleet/player.js';
import type { Client, Load, Operation } from '../harness/client.js';
import { clientOf, startGateway } from '../harness/gateway.js';
import { duration, round, type Row, times } from '../harness/rows.js';
import { Server } from '../harness/server.js';
import { scaled, USUAL_FLEET } from '../harness/sizes.js';
import { inTurns, median, quantile } from '../harness/statistics.js';
import { fleetInPostgres } from '../peers/fleet-tables.js';
import * as theirs from '../peers/postgraphile-operations.js';

const WARM_UP_MS = scaled(3000);
const ROUND_MS = scaled(2000);
const ROUNDS = 3;
const ANSWERS_COMPARED = 200;

const WORK = {
  ONE_DEVICE: "One device's graph",
  HUNDRED_DEVICES: '100 devices with graphs',
  PORTS_WITHOUT_SIGNAL: 'All ports without signal',
};

interface Speed {
  perSecond: number;
  p99: number;
}

const speedOf = (loads: Load[]): Speed => ({
  perSecond: median(loads.map(({ perSecond }) => perSecond)),
  p99: median(loads.map(({ latencies }) => quantile(latencies, 0.99))),
});

const describe = ({ perSecond, p99 }: Speed): string => `${round(perSecond)}/s, p99 ${duration(p99)}`;

const answers = (client: Client, operations: Operation[]): Promise<unknown[]> =>
  Promise.all(operations.slice(0, ANSWERS_COMPARED).map((operation) => client.ask(operation)));

export async function run(): Promise<Row[]> {
  const { dataDir, players } = await enrolled(USUAL_FLEET);
  const server = await startGateway(dataDir);
  await connectAll(players, server.url);
  const gateway = clientOf(server);
  const variables = { DATABASE_URL: await fleetInPostgres(gateway), GRAPHILE_ENV: 'production' };
  const four = clientOf(await Server.start('bench/peers/postgraphile-4.js', [], variables));
  const five = clientOf(await Server.start('bench/peers/postgraphile-5.js', [], variables));
  const keys = await ours.deviceKeys(gateway);

  const rows: Row[] = [];
  for (const name of Object.keys(WORK) as (keyof typeof WORK)[]) {
    const operationsOf = (query: string): Operation[] =>
      name === 'ONE_DEVICE' ? ours.forEachKey(query, keys) : [{ query }];
    const [own, peers] = [operationsOf(ours[name]), operationsOf(theirs[name])];
    for (const peer of [four, five])
      assert.deepEqual(await answers(peer, peers), await answers(gateway, own));

    const loadsOf = (durationMs: number) => ({
      gateway: () => gateway.load(own, durationMs),
      four: () => four.load(peers, durationMs),
      five: () => five.load(peers, durationMs),
    });
    await inTurns(1, loadsOf(WARM_UP_MS));
    const loads = await inTurns(ROUNDS, loadsOf(ROUND_MS));
    const [speed, v4, v5] = [speedOf(loads.gateway), speedOf(loads.four), speedOf(loads.five)];
    const ratio = speed.perSecond / Math.max(v4.perSecond, v5.perSecond);
    rows.push({
      work: WORK[name],
      figure: describe(speed),
      peer: `PostGraphile 5: ${describe(v5)}; 4: ${describe(v4)}`,
      ratio: times(ratio),
      target: '5× the faster, lower p99',
      hit: ratio >= 5 && speed.p99 < Math.min(v4.p99, v5.p99),
    });
  }
  return rows;
}
