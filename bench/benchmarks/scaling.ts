import { enrolled, type Installation } from '../fleet/installation.js';
import { deviceKeys, forEachKey, ONE_DEVICE } from '../fleet/operations.js';
import { connectAll } from '../fleet/player.js';
import type { Client, Operation } from '../harness/client.js';
import { compareCosts, compareStartUps } from '../harness/compare.js';
import { clientOf, startGateway } from '../harness/gateway.js';
import { growthRow, mapPair } from '../harness/growth.js';
import { count, duration, megabytes, type Row } from '../harness/rows.js';
import { LARGE_FLEET, USUAL_FLEET } from '../harness/sizes.js';

async function serve({ dataDir, players }: Installation) {
  const gateway = await startGateway(dataDir);
  await connectAll(players, gateway.url);
  const client = clientOf(gateway);
  const load: [Client, Operation[]] = [client, forEachKey(ONE_DEVICE, await deviceKeys(client))];
  return { gateway, load };
}

export async function run(): Promise<Row[]> {
  const fleets = { small: await enrolled(USUAL_FLEET), large: await enrolled(LARGE_FLEET) };
  const startUps = await compareStartUps(mapPair(fleets, ({ dataDir }) => dataDir));
  const served = { small: await serve(fleets.small), large: await serve(fleets.large) };
  const costs = await compareCosts(mapPair(served, ({ load }) => load));
  const memory = mapPair(served, ({ gateway }) => gateway.residentBytes);

  const sizes = mapPair(fleets, ({ players }) => `${count(players.length)} hosts`);
  const linear = LARGE_FLEET / USUAL_FLEET;
  return [
    growthRow(sizes, "one device's graph", costs, duration, 1.2),
    growthRow(sizes, 'memory after that load', memory, megabytes, linear),
    growthRow(sizes, 'start-up', startUps, duration, linear),
  ];
}
