// What a player should show, in plain arrays. It shares no code with the player.
import type { MediaItem, PlaybackState, Player, RepeatMode, TimelineWindow } from '@exoweb/common';
import { expect } from 'vitest';
import { idsOf, shuffledIdsOf } from '../remote-rig';

/** The item `step` places on from `id` in `order`. */
export function neighbour(order: readonly string[], id: string | undefined, step: 1 | -1, repeatMode: RepeatMode) {
  const place = order.indexOf(id!) + step;
  return repeatMode === 'all' ? order.at(place % order.length) : order[place];
}

const adOf = ({ currentAdGroup, currentAdIndexInAdGroup, contentPositionMs }: Player) =>
  currentAdGroup && { id: `${currentAdGroup.id}.${currentAdIndexInAdGroup}`, contentPositionMs };

export class PlaylistModel {
  items: MediaItem[] = [];
  shuffled: string[] = [];
  current: string | undefined;
  positionMs = 0;
  /** The ad that is playing, and where the content goes on after it. */
  ad: { id: string; contentPositionMs: number } | undefined;
  state: PlaybackState = 'idle';
  playWhenReady = false;
  readonly settings = {
    repeatMode: 'off' as RepeatMode,
    shuffleModeEnabled: false,
    pauseAtEndOfMediaItems: false,
    scrubbingModeEnabled: false,
    playlistMetadata: {},
  };
  /** The discontinuities and transitions that the last command should have fired. */
  reasons: string[] = [];
  /** What the player had learnt of each item's media before the command. */
  #windows = new Map<string | undefined, TimelineWindow>();
  readonly #player: Player;

  constructor(player: Player) {
    this.#player = player;
  }

  get ids() {
    return this.items.map(({ id }) => id!);
  }

  get window() {
    return this.#windows.get(this.current);
  }

  get canSeek() {
    return !this.ad && (this.window?.isSeekable || this.window?.isPlaceholder);
  }

  get #order() {
    return this.settings.shuffleModeEnabled ? this.shuffled : this.ids;
  }

  /** Takes over what time and the media decide, which `watchPlayback` checks. Call it before each command. */
  catchUp() {
    const player = this.#player;
    const windows = this.items.map((_, index) => player.currentTimeline.getWindow(index));
    this.#windows = new Map(windows.map((window) => [window.mediaItem.id, window]));
    this.current = player.currentMediaItem?.id;
    this.positionMs = player.currentPositionMs;
    this.ad = adOf(player);
    this.state = player.playbackState;
    this.playWhenReady = player.playWhenReady;
    this.reasons = [];
  }

  check() {
    const player = this.#player;
    expect(player).toMatchObject(this.settings);
    expect({
      items: idsOf(player).map((_, index) => player.getMediaItemAt(index)),
      shuffled: shuffledIdsOf(player),
      current: player.currentMediaItem?.id,
      title: player.mediaMetadata.title,
      positionMs: player.currentPositionMs,
      ad: adOf(player),
      state: player.playbackState,
      playWhenReady: player.playWhenReady,
    }).toEqual({
      items: this.items,
      shuffled: this.shuffled,
      current: this.current,
      title: this.items.find(({ id }) => id === this.current)?.metadata?.title,
      positionMs: expect.closeTo(this.positionMs, 1),
      ad: this.ad,
      state: this.state,
      playWhenReady: this.playWhenReady,
    });
  }

  neighbour(step: 1 | -1) {
    return neighbour(this.#order, this.current, step, this.settings.repeatMode);
  }

  set(items: MediaItem[], startIndex?: number, positionMs?: number) {
    this.items = items;
    this.shuffled = shuffledIdsOf(this.#player);
    expect(this.shuffled.toSorted()).toEqual(this.ids.toSorted());
    const isInRange = (startIndex ?? 0) < items.length;
    const start = (startIndex === undefined ? undefined : this.ids[startIndex]) ?? this.#order[0];
    expect(this.shuffled[0]).toBe(start);
    this.#jump('remove', start, isInRange ? positionMs : undefined, start ? 'buffering' : 'ended');
  }

  /** Adds `items` after the range, and removes the range. */
  replace(from: number, to: number, items: MediaItem[]) {
    if (from > this.items.length) return;
    if (this.items.length === 0) return items.length > 0 ? this.set(items) : undefined;
    const gone = this.ids.slice(from, to);
    const stays = (id: string) => !gone.includes(id);
    const oldOrder = this.shuffled;
    const withBoth = this.items.toSpliced(to, 0, ...items).map(({ id }) => id!);
    this.items = this.items.toSpliced(from, to - from, ...items);
    // New items may fall anywhere, as long as the others keep their order.
    this.shuffled = shuffledIdsOf(this.#player);
    expect(this.shuffled.filter((id) => oldOrder.includes(id))).toEqual(oldOrder.filter(stays));
    expect(this.shuffled.toSorted()).toEqual(this.ids.toSorted());
    if (stays(this.current!)) return;

    const { shuffleModeEnabled, repeatMode } = this.settings;
    const order = shuffleModeEnabled ? oldOrder : withBoth;
    let next = order.slice(order.indexOf(this.current!)).find(stays);
    // A new item may have fallen straight after the removed one.
    const { currentMediaItem, playbackState } = this.#player;
    const isNew = items.includes(currentMediaItem!) && playbackState !== 'ended';
    if (shuffleModeEnabled && isNew) next = currentMediaItem!.id;
    if (repeatMode === 'all') next ??= this.#order[0];
    this.#jump('remove', next ?? this.#order[0], undefined, next ? 'buffering' : 'ended');
  }

  move(from: number, to: number, at: number) {
    const shuffledIndices = this.shuffled.map((id) => this.ids.indexOf(id));
    this.items = this.items.toSpliced(from, to - from).toSpliced(at, 0, ...this.items.slice(from, to));
    this.shuffled = shuffledIndices.map((index) => this.ids[index]!);
  }

  seekToItem(id: string | undefined, positionMs?: number) {
    const isHeld = this.ad && id === this.current && this.state !== 'idle';
    if (id !== undefined && !isHeld) this.#jump('seek', id, positionMs, 'buffering');
  }

  seekInItem(positionMs: number) {
    if (this.canSeek) this.seekToItem(this.current, positionMs);
  }

  step(step: 1 | -1) {
    const id = this.neighbour(step);
    const wraps = id !== undefined && id === this.current;
    if (wraps && this.ad) return;
    this.seekToItem(id);
    if (wraps) this.reasons.push('item: seek');
  }

  #jump(reason: 'seek' | 'remove', id: string | undefined, positionMs: number | undefined, state: PlaybackState) {
    if (this.current !== undefined) this.reasons.push(reason);
    if (id !== this.current) this.reasons.push(reason === 'seek' ? 'item: seek' : 'item: playlist-changed');
    this.current = id;
    this.ad = undefined;
    const { defaultPositionUs = 0, durationUs = Infinity } = this.window ?? {};
    this.positionMs = Math.max(0, Math.min(positionMs ?? defaultPositionUs / 1000, durationUs / 1000));
    if (this.state !== 'idle') this.state = state;
  }
}
