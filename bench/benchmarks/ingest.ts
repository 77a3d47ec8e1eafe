import { enrolled } from '../fleet/installation.js';
import { connectAll, type Player } from '../fleet/player.js';
import { startGateway } from '../harness/gateway.js';
import { scratchFolder } from '../harness/leftovers.js';
import { percent, round, type Row } from '../harness/rows.js';
import { USUAL_FLEET } from '../harness/sizes.js';
import { inTurns, median, timed } from '../harness/statistics.js';
import { insertBare } from '../peers/bare-inserts.js';

const ROUNDS = 3;
const MESSAGES_PER_HOST = 20;
const REPORTS_PER_MESSAGE = 5;

async function keepReporting(player: Player): Promise<void> {
  for (let sent = 0; sent < MESSAGES_PER_HOST; sent++) await player.live(REPORTS_PER_MESSAGE);
}

async function measure(): Promise<{ own: number; bare: number; perCommit: number }> {
  const { dataDir, players } = await enrolled(USUAL_FLEET);
  const gateway = await startGateway(dataDir);
  await connectAll(players, gateway.url);
  const before = scratchFolder(dataDir);
  const ms = await timed(() => Promise.all(players.map(keepReporting)));
  await gateway.stop();
  const bare = insertBare(before, dataDir);
  const perSecond = (tookMs: number): number => (1000 * bare.changes) / tookMs;
  return { own: perSecond(ms), bare: perSecond(bare.ms), perCommit: bare.changes / bare.commits };
}

export async function run(): Promise<Row[]> {
  const { rounds } = await inTurns(ROUNDS, { rounds: measure });
  const middle = (name: keyof (typeof rounds)[number]): number => median(rounds.map((each) => each[name]));
  const ratio = middle('own') / middle('bare');
  return [
    {
      work: 'Durable ingest, agent to acknowledgement',
      figure: `${round(middle('own'))} changes/s, ${round(middle('perCommit'))} a commit`,
      peer: `better-sqlite3: ${round(middle('bare'))}/s`,
      ratio: percent(ratio),
      target: 'at least 50%',
      hit: ratio >= 0.5,
    },
  ];
}
