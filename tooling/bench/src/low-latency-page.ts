import type { BrowserPlayer } from '@exoweb/player';
import { create } from './player-page';

/** What a player said of itself while it followed a stream. */
export interface Report {
  /** How many times it went back to buffering. */
  readonly rebuffers: number;
  readonly complaints: readonly string[];
}

/** Plays a live stream for a time, or until it fails. */
export async function follow(uri: string, durationMs: number): Promise<Report> {
  const player: BrowserPlayer = await create({});
  const complaints: string[] = [];
  let rebuffers = 0;
  player.setMediaItem({ uri });
  player.prepare();
  player.play();
  let wasReady = false;
  player.on('playbackState', (state) => {
    if (wasReady && state === 'buffering') rebuffers++;
    wasReady = state === 'ready';
  });
  player.on('warning', ({ message }) => complaints.push(message));
  await new Promise<void>((resolve) => {
    setTimeout(resolve, durationMs);
    player.on('error', ({ message }) => {
      complaints.push(message);
      resolve();
    });
  });
  return { rebuffers, complaints };
}
