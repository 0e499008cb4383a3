import type { MediaMetadata as ItemMetadata, Player, PlayerCommand } from '@exoweb/common';

type Action = readonly [needs: PlayerCommand, run: (player: Player, details: MediaSessionActionDetails) => void];

const ACTIONS: Readonly<Partial<Record<MediaSessionAction, Action>>> = {
  play: ['playPause', resume],
  pause: ['playPause', (player): void => player.pause()],
  stop: ['stop', stop],
  previoustrack: ['seekToPrevious', (player): void => player.seekToPrevious()],
  nexttrack: ['seekToNext', (player): void => player.seekToNext()],
  seekbackward: [
    'seekBack',
    (player, { seekOffset }): void => (seekOffset ? seekBy(player, -seekOffset) : player.seekBack()),
  ],
  seekforward: [
    'seekForward',
    (player, { seekOffset }): void => (seekOffset ? seekBy(player, seekOffset) : player.seekForward()),
  ],
  skipad: ['skipAd', (player): void => player.skipAd()],
  seekto: ['seekInCurrentMediaItem', (player, { seekTime = 0 }): void => player.seekTo(Math.max(0, seekTime * 1000))],
};

/** Whether a player is playing, or will as soon as it has the data. */
export function isUnderWay({ playWhenReady, playbackState, playbackSuppressionReason }: Player): boolean {
  const isActive = playbackState === 'ready' || playbackState === 'buffering';
  return playWhenReady && isActive && playbackSuppressionReason !== 'audio-blocked';
}

/** Shows one player in `navigator.mediaSession`, and passes the session's actions to it. */
export class SessionPublisher {
  readonly #player: Player;
  readonly #handled: Set<MediaSessionAction> = new Set();
  #metadata: ItemMetadata | undefined;
  #artworkUrl: string | undefined;

  constructor(player: Player) {
    this.#player = player;
  }

  update(): void {
    const player = this.#player;
    this.#setMetadata(player.mediaMetadata);
    this.#setActions(player.availableCommands);
    navigator.mediaSession.playbackState = isUnderWay(player) ? 'playing' : 'paused';
    this.#setPosition();
  }

  /** Leaves the session empty. */
  clear(): void {
    const session = navigator.mediaSession;
    this.#setActions(new Set());
    this.#setArtwork(undefined);
    session.metadata = null;
    session.playbackState = 'none';
    session.setPositionState();
  }

  #setMetadata(metadata: ItemMetadata): void {
    if (metadata === this.#metadata) return;
    const { title, artist, albumTitle, station, artworkUri, artwork } = metadata;
    if (artwork !== this.#metadata?.artwork) this.#setArtwork(artwork);
    this.#metadata = metadata;
    const shown = new MediaMetadata({
      title: title ?? station,
      artist: artist ?? (title === undefined ? undefined : station),
      album: albumTitle ?? (title === undefined || artist === undefined ? undefined : station),
    });
    if (artwork) shown.artwork = [{ src: this.#artworkUrl!, type: artwork.mimeType }];
    try {
      if (artworkUri) shown.artwork = [{ src: artworkUri }];
    } catch {
      // A URI that does not parse costs only its picture.
    }
    navigator.mediaSession.metadata = shown;
  }

  #setArtwork(artwork: ItemMetadata['artwork']): void {
    if (this.#artworkUrl) URL.revokeObjectURL(this.#artworkUrl);
    this.#artworkUrl = artwork && URL.createObjectURL(new Blob([artwork.data.slice()], { type: artwork.mimeType }));
  }

  #setActions(commands: ReadonlySet<PlayerCommand>): void {
    for (const [name, [needs, run]] of Object.entries(ACTIONS) as [MediaSessionAction, Action][]) {
      const isAvailable = commands.has(needs);
      if (isAvailable === this.#handled.has(name)) continue;
      if (isAvailable) this.#handled.add(name);
      else this.#handled.delete(name);
      try {
        navigator.mediaSession.setActionHandler(
          name,
          isAvailable ? (details): void => run(this.#player, details) : null,
        );
      } catch {
        // A browser throws for an action that it does not know.
      }
    }
  }

  #setPosition(): void {
    const player = this.#player;
    // With no position state, the browser would show the length of the anchor's silence.
    const duration =
      player.isCurrentMediaItemLive && !player.isPlayingAd ? Infinity : (player.durationMs ?? Infinity) / 1000;
    const position = Math.min(Math.max(0, player.currentPositionMs / 1000), duration);
    // A rate of zero is refused, so a stall is shown as the slowest of crawls.
    const isStalled = isUnderWay(player) && !player.isPlaying;
    const playbackRate = isStalled ? 1e-6 : player.playbackParameters.speed;
    try {
      navigator.mediaSession.setPositionState({ duration, position, playbackRate });
    } catch {
      // Some browsers refuse an infinite duration.
      navigator.mediaSession.setPositionState({ duration: 0 });
    }
  }
}

function resume(player: Player): void {
  if (player.playbackState === 'idle') player.prepare();
  else if (player.playbackState === 'ended') player.seekToDefaultPosition();
  player.play();
}

function stop(player: Player): void {
  player.pause();
  player.stop();
}

function seekBy(player: Player, seconds: number): void {
  player.seekTo(Math.min(Math.max(0, player.currentPositionMs + seconds * 1000), player.durationMs ?? Infinity));
}
