import type { Client, Operation } from './client.js';
import { startGateway } from './gateway.js';
import { mapPair, type Pair } from './growth.js';
import { scaled } from './sizes.js';
import { inTurns, median } from './statistics.js';

const START_UPS = 3;
const ROUNDS = 5;
const ROUND_MS = scaled(1000);
const WARM_UP_MS = scaled(2000);

/** The median time from launch to ready. */
export async function compareStartUps(dataDirs: Pair<string>): Promise<Pair<number>> {
  const startUp = (dataDir: string) => async (): Promise<number> => {
    const gateway = await startGateway(dataDir);
    await gateway.stop();
    return gateway.startUpMs;
  };
  return mapPair(await inTurns(START_UPS, mapPair(dataDirs, startUp)), median);
}

/** The milliseconds that a request takes of a gateway that is kept busy. */
export async function compareCosts(sides: Pair<[Client, Operation[]]>): Promise<Pair<number>> {
  const costs = (durationMs: number) =>
    mapPair(
      sides,
      ([client, operations]) =>
        async () =>
          1000 / (await client.load(operations, durationMs)).perSecond,
    );
  await inTurns(1, costs(WARM_UP_MS));
  return mapPair(await inTurns(ROUNDS, costs(ROUND_MS)), median);
}
