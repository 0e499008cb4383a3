// Every command, once for a player and once for the model.
import { DefaultShuffleOrder, PlaylistTimeline, type MediaItem } from '@exoweb/common';
import type { ExoPlayer } from '@exoweb/exoplayer';
import { RemotePlayer } from '@exoweb/worker';
import fc from 'fast-check';
import { mediaSpec } from './media';
import type { PlaylistModel } from './playlist-model';

/** Each command takes what it needs. Indices and positions are often out of range. */
export interface Args {
  readonly index: number;
  readonly count: number;
  readonly to: number;
  readonly positionMs: number;
  readonly flag: boolean;
  readonly items: MediaItem[];
}

interface Command {
  /** How often it is picked. */
  readonly weight?: number;
  run(player: ExoPlayer | RemotePlayer, args: Args): void;
  expect(model: PlaylistModel, args: Args): unknown;
}

const repeatModeFor = (index: number) => (['off', 'all', 'one'] as const)[index % 3]!;
const retitled = (item: MediaItem, { to }: Args) => ({ ...item, metadata: { title: `title ${to}` } });
const rotation = (length: number, by: number) => Array.from({ length }, (_, at) => (length - at + by) % length);

export const commands = {
  set: {
    run: (player, { items }) => player.setMediaItems(items),
    expect: (model, { items }) => model.set(items),
  },
  setAt: {
    run: (player, { items, flag, count, positionMs }) =>
      player.setMediaItems(items, { startIndex: flag ? count : undefined, startPositionMs: positionMs }),
    expect: (model, { items, flag, count, positionMs }) => model.set(items, flag ? count : undefined, positionMs),
  },
  setInPlace: {
    run: (player, { items }) => player.setMediaItems(items, { keepPosition: true }),
    expect: (model, { items }) =>
      model.current
        ? model.set(items, model.ids.indexOf(model.current), model.ad?.contentPositionMs ?? model.positionMs)
        : model.set(items),
  },
  add: {
    weight: 4,
    run: (player, { items, index }) => player.addMediaItems(items, index),
    expect(model, { items, index }) {
      const at = Math.min(index, model.items.length);
      model.replace(at, at, items);
    },
  },
  move: {
    weight: 2,
    run: (player, { index, count, to }) => player.moveMediaItems(index, index + count, to),
    expect: (model, { index, count, to }) => model.move(index, index + count, to),
  },
  remove: {
    weight: 3,
    run: (player, { index, count }) => player.removeMediaItems(index, index + count),
    expect: (model, { index, count }) => model.replace(index, index + count, []),
  },
  replace: {
    weight: 2,
    run: (player, { index, count, items }) => player.replaceMediaItems(index, index + count, items),
    expect: (model, { index, count, items }) => model.replace(index, index + count, items),
  },
  clear: {
    run: (player) => player.clearMediaItems(),
    expect: (model) => model.replace(0, model.items.length, []),
  },
  retitle: {
    run(player, args) {
      if (args.index < player.mediaItemCount)
        player.replaceMediaItem(args.index, retitled(player.getMediaItemAt(args.index), args));
    },
    expect: (model, args) =>
      (model.items = model.items.map((item, at) => (at === args.index ? retitled(item, args) : item))),
  },
  retitlePlaylist: {
    run: (player, { to }) => player.setPlaylistMetadata({ title: `${to}` }),
    expect: (model, { to }) => (model.settings.playlistMetadata = { title: `${to}` }),
  },
  seekTo: {
    weight: 2,
    run: (player, { positionMs }) => player.seekTo(positionMs),
    expect: (model, { positionMs }) => model.seekInItem(positionMs),
  },
  seekToItem: {
    weight: 2,
    run: (player, { index, flag, positionMs }) => player.seekToMediaItem(index, flag ? positionMs : undefined),
    expect: (model, { index, flag, positionMs }) => model.seekToItem(model.ids[index], flag ? positionMs : undefined),
  },
  seekToDefault: {
    run: (player) => player.seekToDefaultPosition(),
    expect: (model) => model.seekToItem(model.current),
  },
  seekBy: {
    run: (player, { flag }) => (flag ? player.seekForward() : player.seekBack()),
    expect: (model, { flag }) => model.seekInItem(model.positionMs + (flag ? 15_000 : -5000)),
  },
  stepFrames: {
    // Fake renderers show no frames, so all that it does is pause.
    run: (player, { flag }) => player.seekByFrames(flag ? 1 : -1),
    expect: (model) => model.canSeek && (model.playWhenReady = false),
  },
  stepItem: {
    run: (player, { flag }) => (flag ? player.seekToNextMediaItem() : player.seekToPreviousMediaItem()),
    expect: (model, { flag }) => model.step(flag ? 1 : -1),
  },
  next: {
    run: (player) => player.seekToNext(),
    expect: (model) =>
      !model.neighbour(1) && model.window?.live && !model.ad ? model.seekToItem(model.current) : model.step(1),
  },
  previous: {
    run: (player) => player.seekToPrevious(),
    expect: (model) =>
      !model.ad && (!model.neighbour(-1) || model.positionMs > 3000)
        ? model.seekToItem(model.current, 0)
        : model.step(-1),
  },
  repeat: {
    weight: 2,
    run: (player, { index }) => player.setRepeatMode(repeatModeFor(index)),
    expect: (model, { index }) => (model.settings.repeatMode = repeatModeFor(index)),
  },
  shuffle: {
    weight: 2,
    run: (player, { flag }) => player.setShuffleModeEnabled(flag),
    expect: (model, { flag }) => (model.settings.shuffleModeEnabled = flag),
  },
  shuffleOrder: {
    run(player, { to }) {
      const indices = rotation(player.mediaItemCount, to);
      if (player instanceof RemotePlayer) return player.setShuffleOrder(indices);
      const { shuffleSeed: seed } = player.currentTimeline as PlaylistTimeline;
      player.setShuffleOrder(new DefaultShuffleOrder({ indices, seed }));
    },
    expect: (model, { to }) => (model.shuffled = rotation(model.items.length, to).map((index) => model.ids[index]!)),
  },
  pauseAtEnd: {
    run: (player, { flag }) => player.setPauseAtEndOfMediaItems(flag),
    expect: (model, { flag }) => (model.settings.pauseAtEndOfMediaItems = flag),
  },
  scrub: {
    weight: 2,
    run: (player, { count }) => player.setScrubbingModeEnabled(count === 1),
    expect: (model, { count }) => (model.settings.scrubbingModeEnabled = count === 1),
  },
  play: {
    weight: 5,
    run: (player) => player.play(),
    expect: (model) => (model.playWhenReady = true),
  },
  pause: {
    run: (player) => player.pause(),
    expect: (model) => (model.playWhenReady = false),
  },
  prepare: {
    weight: 4,
    run: (player) => player.prepare(),
    expect: (model) => model.state === 'idle' && (model.state = model.current ? 'buffering' : 'ended'),
  },
  stop: {
    run: (player) => player.stop(),
    expect: (model) => (model.state = 'idle'),
  },
} satisfies Record<string, Command>;

const names = Object.entries<Command>(commands).flatMap(([name, { weight = 1 }]) =>
  Array<keyof typeof commands>(weight).fill(name as keyof typeof commands),
);

export const call = fc.record({
  name: fc.constantFrom(...names),
  index: fc.nat(4),
  count: fc.nat(2),
  to: fc.nat(4),
  positionMs: fc.constantFrom(0, 100, 400, 990, 1900, 3500, 20_000),
  flag: fc.boolean(),
  media: fc.array(mediaSpec, { maxLength: 3 }),
});
export type Call = typeof call extends fc.Arbitrary<infer Value> ? Value : never;
