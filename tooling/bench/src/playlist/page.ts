import type { ContenderName } from '../contenders/contenders';
import { pace } from '../contenders/pace';
import { SEQUENCES, type Sequence } from './sequences';

let sequence: Sequence;

/** Gives a player two items, and leaves it paused at a time in the first. */
export function cue(name: ContenderName, uri: string, seconds: number, willSkip: boolean): Promise<void> {
  const stage = document.querySelector<HTMLElement>('#stage')!;
  const items = { stage, firstUri: `${uri}?first`, secondUri: `${uri}?second`, willSkip };
  return pace(
    SEQUENCES[name](items).then((started) => {
      sequence = started;
      sequence.first.pause();
      return sequence.first.seek(seconds);
    }),
  );
}

/** Whether the second item is as ready as it will be. */
export function isReady(): Promise<boolean> {
  return sequence.isReady();
}

/** Plays through the end of the first item, and for a moment into the second. */
export function playOn(stayMs: number): Promise<void> {
  sequence.first.play();
  return pace(sequence.followed, stayMs);
}

/** Plays for `leadMs`, skips to the second item and stays for a moment. Gives the time of the skip. */
export async function skip(leadMs: number, stayMs: number): Promise<number> {
  sequence.first.play();
  await pace(Promise.resolve(), leadMs);
  const { startTime } = performance.mark('skip');
  sequence.skip();
  await pace(sequence.followed, stayMs);
  return startTime;
}
