import Sqlite from 'better-sqlite3';
import { databaseFile } from '../../gateway/store/sqlite/folder.js';
import { startGateway } from '../harness/gateway.js';
import { scratchFolder } from '../harness/leftovers.js';
import { USUAL_FLEET } from '../harness/sizes.js';
import { connectAll, Player } from './player.js';
import { recordings } from './recordings.js';

const REPORTS_PER_MESSAGE = 10;

/** A gateway's folder, and the agents that belong to it. */
export interface Installation {
  dataDir: string;
  players: Player[];
}

const copyOf = ({ dataDir, players }: Installation): Installation => ({
  dataDir: scratchFolder(dataDir),
  players: players.map((player) => player.fork()),
});

const originals = new Map<string, Installation>();

/** Each is built once in a run, and every benchmark gets a copy of its own. */
async function built(name: string, build: () => Promise<Installation>): Promise<Installation> {
  const original = originals.get(name) ?? (await build());
  originals.set(name, original);
  return copyOf(original);
}

export function storedChanges(dataDir: string): number {
  const database = new Sqlite(databaseFile(dataDir));
  const cursor = database.prepare('SELECT cursor FROM head').pluck().get() as number;
  database.close();
  return cursor;
}

/** Its hosts have enrolled and sent their first snapshot. */
export const enrolled = (hosts: number): Promise<Installation> =>
  built(`${hosts} hosts`, async () => {
    const dataDir = scratchFolder();
    const gateway = await startGateway(dataDir);
    const players: Player[] = [];
    for await (const group of recordings(hosts)) {
      const enrol = group.map(async ({ snapshot, ...recording }) => {
        const player = new Player(recording);
        players.push(player);
        await player.connect(gateway.url);
        await player.report(snapshot);
      });
      await Promise.all(enrol);
    }
    await gateway.stop();
    return { dataDir, players };
  });

/** The usual fleet, once it has lived through this many changes or a few more. */
export const withHistory = (changes: number): Promise<Installation> =>
  built(`${changes} changes`, async () => {
    const { dataDir, players } = await enrolled(USUAL_FLEET);
    const gateway = await startGateway(dataDir);
    await connectAll(players, gateway.url);
    for (let missing = changes; missing > 0; missing = changes - storedChanges(dataDir)) {
      const reports = Math.min(REPORTS_PER_MESSAGE, Math.ceil(missing / players.length / 2));
      await Promise.all(players.map((player) => player.live(reports)));
    }
    await gateway.stop();
    return { dataDir, players };
  });
