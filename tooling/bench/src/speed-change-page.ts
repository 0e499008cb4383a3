import type { PlaybackParameters } from '@exoweb/common';
import type { PlayerOptions } from '@exoweb/player';
import { create } from './player-page';

/** Times are on the page's performance clock. */
export interface ChangeLog {
  readonly commandsMs: number[];
  readonly positions: { readonly atMs: number; readonly positionMs: number }[];
}

/** Plays a file, and makes each change when the position reaches its place. Ends at `endMs`. */
export async function playWithChanges(
  options: PlayerOptions,
  uri: string,
  changes: readonly (PlaybackParameters & { readonly positionMs: number })[],
  endMs: number,
): Promise<ChangeLog> {
  const player = await create(options);
  const log: ChangeLog = { commandsMs: [], positions: [] };
  player.setMediaItems([{ uri }]);
  player.prepare();
  player.play();
  for (let positionMs = 0; positionMs < endMs; positionMs = player.currentPositionMs) {
    if (player.error) throw player.error;
    log.positions.push({ atMs: performance.now(), positionMs });
    const change = changes[log.commandsMs.length];
    if (change && positionMs >= change.positionMs) {
      log.commandsMs.push(performance.now());
      player.setPlaybackParameters({ speed: change.speed, pitch: change.pitch });
    }
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
  player.pause();
  return log;
}
