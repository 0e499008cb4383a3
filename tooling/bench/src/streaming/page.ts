import { loadContender, type ContenderName } from '../contenders/contenders';
import { pace, poll } from '../contenders/pace';
import type { CreatePlayback, Playback } from '../contenders/playback';

let create: CreatePlayback;
let playback: Playback;

/** Loads and runs a player's script. */
export async function load(name: ContenderName): Promise<void> {
  create = await loadContender(name);
}

/** Makes the player, plays to `untilSeconds` and pauses. Gives the time at which it began. */
export async function start(uri: string, untilSeconds: number): Promise<number> {
  const { startTime } = performance.mark('start');
  playback = create(document.querySelector('#stage')!, uri);
  await pace(playback.started);
  const { video, player } = playback;
  await pace(poll(() => (video?.currentTime ?? player!.currentPositionMs / 1000) >= untilSeconds));
  playback.pause();
  return startTime;
}

/** Seeks, and stays there for a moment. Gives the time at which it began. */
export async function seek(seconds: number, stayMs: number): Promise<number> {
  const { startTime } = performance.mark('seek');
  await pace(playback.seek(seconds), stayMs);
  return startTime;
}

/** Whether the player has all from its position to `seconds`. */
export function hasBuffered(seconds: number): boolean {
  return playback.bufferedSeconds() >= seconds;
}
