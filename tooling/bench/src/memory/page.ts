import type { BrowserPlayer, MediaItem } from '@exoweb/player';
import { loadExoweb } from '../contenders/libraries';
import { playInExoweb } from '../contenders/playback';

export { readInsets } from '../rig/read-insets';

const stage: HTMLElement = document.querySelector('#stage')!;
const input: HTMLInputElement = Object.assign(document.createElement('input'), { type: 'file', hidden: true });
let player: BrowserPlayer;

/** Plays in the stage. */
export function play(uri: string): Promise<void> {
  return playIn(stage, { uri });
}

/** Plays in each cell of a square of stages. */
export async function playInGrid(uri: string, side: number): Promise<void> {
  const cells = Array.from({ length: side * side }, () => stage.cloneNode() as HTMLElement);
  document.body.style.cssText = `margin:0;display:grid;grid-template-columns:repeat(${side},max-content)`;
  document.body.replaceChildren(...cells);
  await Promise.all(cells.map((cell) => playIn(cell, { uri })));
}

/** Adds the `<input>` that `playChosenFile` reads. */
export function addFileInput(): void {
  document.body.append(input);
}

/** Plays the File that was chosen. */
export function playChosenFile(): Promise<void> {
  const file = input.files![0]!;
  return playIn(stage, { uri: file.name, data: file });
}

/** Pauses at a time, and resolves when it has buffered all that it will. */
export async function restAt(seconds: number): Promise<void> {
  player.pause();
  player.seekTo(seconds * 1000);
  await new Promise<void>((resolve, reject) => {
    player.on('error', reject);
    player.on('events', () => player.playbackState === 'ready' && !player.isLoading && resolve());
  });
}

/** Plays on. */
export function resume(): void {
  player.play();
}

/** The position. */
export function seconds(): number {
  return player.currentPositionMs / 1000;
}

async function playIn(surface: Element, item: MediaItem): Promise<void> {
  const { createPlayer } = await loadExoweb();
  player = createPlayer({ surface });
  player.setMediaItem(item);
  await playInExoweb(player).started;
}
