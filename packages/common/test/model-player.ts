import {
  allPlayerCommands,
  initialPlayerState,
  PlaylistTimeline,
  SimpleBasePlayer,
  SingleWindowTimeline,
  type MediaItem,
  type PlaybackError,
  type Player,
  type PlayerEvents,
  type PlayerRequest,
  type PlayerState,
  type PlaylistEntry,
  type TimelineChild,
  type WindowOptions,
} from '../src';

export const item = (id: string): MediaItem => ({ uri: `${id}.mp4`, id });
export const items = (ids: string) => [...ids].map(item);
export const idsOf = (player: Player) =>
  Array.from({ length: player.mediaItemCount }, (_, index) => player.getMediaItemAt(index).id).join('');
export const vod = { durationUs: 60_000_000, isSeekable: true };
export const live = { durationUs: 60_000_000, defaultPositionUs: 50_000_000, isDynamic: true, live: {} };

/** A player whose state the test sets, and whose handler the test writes. */
export class ManualPlayer extends SimpleBasePlayer {
  state: PlayerState = { ...initialPlayerState, supportedCommands: allPlayerCommands };
  readonly requests: PlayerRequest[] = [];
  handler: (request: PlayerRequest) => void | Promise<void> = () => undefined;

  update(changes: Partial<PlayerState>) {
    this.state = { ...this.state, ...changes };
    this.invalidateState();
  }

  warn(warning: PlaybackError) {
    this.emitWarning(warning);
  }

  protected getState() {
    return this.state;
  }

  protected handleRequest(request: PlayerRequest) {
    this.requests.push(request);
    return this.handler(request);
  }
}

/** Does what ExoPlayer does, written without the reducer so that it can judge it. */
export class ModelPlayer extends ManualPlayer {
  readonly #queue: (() => void)[] = [];

  constructor(mode: 'sync' | 'async' = 'sync') {
    super();
    this.handler = (request) => {
      if (mode === 'sync') return this.#apply(request);
      return new Promise((resolve) => this.#queue.push(() => resolve(this.#apply(request))));
    };
  }

  async settle() {
    for (const run of this.#queue.splice(0)) run();
    await Promise.resolve();
  }

  /** Reads every item, and becomes ready. */
  load(window: Omit<WindowOptions, 'mediaItem'> = vod) {
    const children = this.#children.map(({ uid, timeline }) => ({
      uid,
      timeline: new SingleWindowTimeline({ ...window, mediaItem: timeline.getWindow(0).mediaItem }),
    }));
    const { playbackState } = this.state;
    this.update({
      timeline: new PlaylistTimeline(children),
      playbackState: playbackState === 'buffering' ? 'ready' : playbackState,
    });
  }

  get #children() {
    return (this.state.timeline as PlaylistTimeline).children;
  }

  #set(changes: Partial<PlayerState>) {
    this.state = { ...this.state, ...changes };
  }

  #goTo(index: number, positionMs: number | undefined, playbackState: 'buffering' | 'ended') {
    const defaultMs = (this.#children[index]?.timeline.getWindow(0).defaultPositionUs ?? 0) / 1000;
    this.#set({ currentMediaItemIndex: index, positionMs: positionMs ?? defaultMs });
    if (this.state.playbackState !== 'idle') this.#set({ playbackState });
  }

  #edit(change: (list: TimelineChild[]) => void) {
    const before = this.#children;
    const at = this.state.currentMediaItemIndex;
    const list = [...before];
    change(list);
    this.#set({ timeline: new PlaylistTimeline(list) });
    const indexOf = (child: TimelineChild) => list.findIndex(({ uid }) => uid === child.uid);
    const candidates = [...before.slice(at), ...(this.state.repeatMode === 'all' ? before : [])];
    const survivor = candidates.find((child) => indexOf(child) >= 0);
    if (!survivor) this.#goTo(0, undefined, before.length === 0 && list.length > 0 ? 'buffering' : 'ended');
    else if (survivor === before[at]) this.#set({ currentMediaItemIndex: indexOf(survivor) });
    else this.#goTo(indexOf(survivor), undefined, 'buffering');
  }

  #apply(request: PlayerRequest): void {
    const place = (entries: readonly PlaylistEntry[]) =>
      entries.map(({ uid, mediaItem }) => ({ uid, timeline: SingleWindowTimeline.placeholder(mediaItem) }));
    switch (request.type) {
      case 'prepare':
        return this.#set({ error: undefined, playbackState: this.#children.length > 0 ? 'buffering' : 'ended' });
      case 'stop':
      case 'release':
        return this.#set({ playbackState: 'idle', isLoading: false });
      case 'setPlayWhenReady':
        return this.#set({ playWhenReady: request.playWhenReady });
      case 'changeSettings':
        return this.#set(request.settings);
      case 'seek':
        return this.#goTo(request.mediaItemIndex, request.positionMs, 'buffering');
      case 'setMediaItems':
        this.#set({ timeline: new PlaylistTimeline(place(request.entries)) });
        return this.#goTo(request.startIndex ?? 0, request.startPositionMs, request.entries[0] ? 'buffering' : 'ended');
      case 'addMediaItems':
        return this.#edit((list) => list.splice(request.index, 0, ...place(request.entries)));
      case 'removeMediaItems':
        return this.#edit((list) => list.splice(request.fromIndex, request.toIndex - request.fromIndex));
      case 'moveMediaItems':
        return this.#edit((list) =>
          list.splice(request.newIndex, 0, ...list.splice(request.fromIndex, request.toIndex - request.fromIndex)),
        );
      case 'replaceMediaItems':
        this.#apply({ type: 'addMediaItems', index: request.toIndex, entries: request.entries });
        return this.#apply({ ...request, type: 'removeMediaItems' });
      case 'updateMediaItems':
        return this.#edit((list) =>
          request.mediaItems.forEach((mediaItem, offset) => {
            const { uid, timeline } = list[request.fromIndex + offset]!;
            const updated = new SingleWindowTimeline({ ...timeline.getWindow(0), mediaItem });
            list[request.fromIndex + offset] = { uid, timeline: updated };
          }),
        );
    }
  }
}

/** A player that is ready on the items named by the letters of `ids`. */
export async function readyPlayer(ids: string, mode: 'sync' | 'async' = 'sync', window: object = vod) {
  const player = new ModelPlayer(mode);
  player.setMediaItems(items(ids));
  player.prepare();
  await player.settle();
  player.load(window);
  player.requests.length = 0;
  return player;
}

const describers: { [Name in keyof PlayerEvents]?: (event: PlayerEvents[Name]) => unknown } = {
  timeline: ({ reason }) => reason,
  positionDiscontinuity: ({ reason, oldPosition: from, newPosition: to }) =>
    `${reason} ${from.mediaItem?.id}@${from.positionMs}>${to.mediaItem?.id}@${to.positionMs}`,
  mediaItemTransition: ({ reason, mediaItem }) => `${reason} ${mediaItem?.id}`,
  error: ({ code }) => code,
  warning: ({ code }) => code,
  mediaMetadata: ({ title }) => title,
  playWhenReady: ({ playWhenReady, reason }) => `${playWhenReady} ${reason}`,
  playbackState: String,
  isPlaying: String,
  isLoading: String,
  volume: String,
  repeatMode: String,
};
const others = ['tracks', 'playbackSuppressionReason', 'playbackParameters', 'videoSize', 'renderedFirstFrame', 'cues'];

/** Logs events as text. `availableCommands` and `events` are left out unless named in `extra`. */
export function record(player: Player, ...extra: (keyof PlayerEvents)[]) {
  const log: string[] = [];
  for (const name of [...Object.keys(describers), ...others, ...extra] as (keyof PlayerEvents)[]) {
    const describe = describers[name];
    player.on(name, (event) => log.push(describe ? `${name}: ${describe(event as never)}` : name));
  }
  return log;
}
