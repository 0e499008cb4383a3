import type { MediaItem, Player } from '@exoweb/common';

export const ITEM_COUNT: number = 10_000;

/** Something to time. `prepare` does the app's part, such as making items, and returns the call to the player. */
export interface Operation {
  readonly name: string;
  readonly targetMs: number;
  readonly runs: number;
  prepare(player: Player): () => void;
}

let madeCount: number = 0;

/** Items that differ in their query, so that the origin's log tells them apart. */
export function makeItems(count: number): MediaItem[] {
  return Array.from({ length: count }, () => {
    const id = `${madeCount++}`;
    return { uri: `/media/h264-aac-long.mp4?item=${id}`, id, metadata: { title: `Track ${id}`, artist: 'Exoweb' } };
  });
}

function edit(name: string, call: (player: Player, item: MediaItem, farIndex: number) => void): Operation {
  return {
    name,
    targetMs: 10,
    runs: 9,
    prepare(player: Player): () => void {
      const [item] = makeItems(1);
      const farIndex = (player.currentMediaItemIndex + ITEM_COUNT / 2) % player.mediaItemCount;
      return (): void => call(player, item!, farIndex);
    },
  };
}

/** In order: the first leaves the playlist that the rest edit. */
export const operations: readonly Operation[] = [
  {
    name: 'set',
    targetMs: 100,
    runs: 5,
    prepare(player: Player): () => void {
      const items = makeItems(ITEM_COUNT);
      return (): void => player.setMediaItems(items);
    },
  },
  edit('add', (player, item, farIndex) => player.addMediaItem(item, farIndex)),
  edit('move', (player, _, farIndex) => player.moveMediaItem(farIndex, 1)),
  edit('remove', (player, _, farIndex) => player.removeMediaItem(farIndex)),
  edit('replace', (player, item, farIndex) => player.replaceMediaItem(farIndex, item)),
  edit('remove current', (player) => player.removeMediaItem(player.currentMediaItemIndex)),
];
