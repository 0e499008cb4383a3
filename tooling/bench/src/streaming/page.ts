import type Hls from 'hls.js';
import type { HlsConfig } from 'hls.js';

/** A player that is playing. Its promises only pace the benchmark: every time is taken from the screen. */
interface Playback {
  readonly started: Promise<unknown>;
  pause(): void;
  seek(seconds: number): Promise<unknown>;
}

/** Does all that a page could before it knows what to play, and gives the step that is timed. */
type Contender = (stage: Element) => Promise<(uri: string) => Playback>;

interface Libraries {
  readonly Hls: typeof Hls;
  readonly shaka: {
    readonly polyfill: { installAll(): void };
    readonly Player: new () => {
      configure(config: object): void;
      attach(video: HTMLVideoElement): Promise<void>;
      load(uri: string): Promise<void>;
    };
  };
  readonly dashjs: {
    MediaPlayer(): { create(): { initialize(video: HTMLVideoElement, uri: string, autoPlay: boolean): void } };
  };
}

const PLAYER_URL: string = '/player/exoweb.js';

const CONTENDERS = {
  Exoweb: exoweb,
  'hls.js': hlsJs({}),
  'hls.js progressive': hlsJs({ progressive: true }),
  Shaka: shaka({}),
  // No later segment shares the link with the one awaited, and a seek does not start a segment early.
  'Shaka tuned': shaka({
    streaming: { segmentPrefetchLimit: 0, inaccurateManifestTolerance: 0 },
  }),
  'dash.js': dashJs,
} satisfies Record<string, Contender>;

/** The players that the page can run. */
export type ContenderName = keyof typeof CONTENDERS;

let begin: (uri: string) => Playback;
let playback: Playback;

/** Loads and runs a player's script. */
export async function load(name: ContenderName): Promise<void> {
  begin = await CONTENDERS[name](document.querySelector('#stage')!);
}

/** Makes the player, plays for a moment and pauses. Gives the time at which it began. */
export async function start(uri: string, playMs: number): Promise<number> {
  const { startTime } = performance.mark('start');
  playback = begin(uri);
  await playback.started;
  await wait(playMs);
  playback.pause();
  return startTime;
}

/** Seeks, and stays there for a moment. Gives the time at which it began. */
export async function seek(seconds: number, stayMs: number): Promise<number> {
  const { startTime } = performance.mark('seek');
  await playback.seek(seconds);
  await wait(stayMs);
  return startTime;
}

async function exoweb(surface: Element): ReturnType<Contender> {
  const { createPlayer } = (await import(PLAYER_URL)) as typeof import('@exoweb/player');
  return (uri) => {
    const player = createPlayer({ surface });
    player.setMediaItem({ uri });
    player.prepare();
    player.play();
    const until = (isDone: () => boolean): Promise<void> =>
      new Promise((resolve, reject) => {
        player.on('error', reject);
        player.on('events', () => isDone() && resolve());
      });
    return {
      started: until(() => player.isPlaying),
      pause: (): void => player.pause(),
      seek(seconds: number): Promise<void> {
        player.seekTo(seconds * 1000);
        return until(() => player.playbackState === 'ready');
      },
    };
  };
}

function hlsJs(config: Partial<HlsConfig>): Contender {
  return async (stage) => {
    // Of its builds, this is the one that transmuxes in a worker with no more said.
    const { Hls } = await loadScript('/peers/hls.js/hls.min.js');
    const video = addVideo(stage);
    return (uri) => {
      const hls = new Hls(config);
      hls.loadSource(uri);
      hls.attachMedia(video);
      return play(video);
    };
  };
}

function shaka(config: object): Contender {
  return async (stage) => {
    const { shaka } = await loadScript('/peers/shaka-player/shaka-player.compiled-es2021.js');
    shaka.polyfill.installAll();
    const video = addVideo(stage);
    return (uri) => {
      const player = new shaka.Player();
      player.configure(config);
      void player.attach(video).then(() => player.load(uri));
      return play(video);
    };
  };
}

async function dashJs(stage: Element): ReturnType<Contender> {
  const { dashjs } = await loadScript('/peers/dashjs/dash.mediaplayer.min.js');
  const video = addVideo(stage);
  return (uri) => {
    dashjs.MediaPlayer().create().initialize(video, uri, true);
    return play(video);
  };
}

function loadScript(src: string): Promise<Libraries> {
  return new Promise((resolve, reject) => {
    const onload = (): void => resolve(window as unknown as Libraries);
    document.head.append(Object.assign(document.createElement('script'), { src, onload, onerror: reject }));
  });
}

function addVideo(stage: Element): HTMLVideoElement {
  const video = stage.appendChild(document.createElement('video'));
  video.style.cssText = 'display:block;width:100%;height:100%';
  video.autoplay = true;
  return video;
}

function play(video: HTMLVideoElement): Playback {
  const next = (type: string): Promise<unknown> =>
    new Promise((resolve, reject) => {
      video.addEventListener(type, resolve, { once: true });
      video.addEventListener('error', () => reject(new Error(video.error?.message)));
    });
  return {
    started: next('playing'),
    pause: (): void => video.pause(),
    seek(seconds: number): Promise<unknown> {
      video.currentTime = seconds;
      return next('seeked');
    },
  };
}

function wait(delayMs: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, delayMs));
}
