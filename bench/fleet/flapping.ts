import type { ReportBody } from '../../core/protocol/reports.js';
import type { Player } from './player.js';

/** The reports of a host's life that change a signal and nothing else. */
const signalReports = ({ recording }: Player): string[] =>
  recording.life.filter((json) => {
    const body = JSON.parse(json) as ReportBody;
    return (
      body.type === 'patch' && body.edits.every(({ path }) => path[0] === 'ports' && path[2] === 'signal')
    );
  });

export interface Flapper {
  player: Player;
  /** Loses or regains the signal this many times, in one message. */
  flap(count: number): Promise<void>;
}

/** The hosts whose HDMI signal came and went while they were recorded. */
export const flappers = (players: Player[]): Flapper[] =>
  players.flatMap((player) => {
    const [lost, regained] = signalReports(player);
    if (!lost?.includes('NO_SIGNAL') || !regained?.includes('"LOCKED"')) return [];
    let flaps = 0;
    const next = (): string => (flaps++ % 2 === 0 ? lost : regained);
    return [{ player, flap: (count) => player.report(Array.from({ length: count }, next)) }];
  });
