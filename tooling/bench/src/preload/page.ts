/** A player that is playing one item and has another preloaded. Calling it is the swipe that is timed. */
type Swipe = () => void;
type Contender = (stage: Element, playing: string, next: string) => Promise<Swipe>;

interface ShakaPreload {
  waitForFinish(): Promise<void>;
}

interface Shaka {
  readonly polyfill: { installAll(): void };
  readonly Player: new () => {
    attach(video: HTMLVideoElement): Promise<void>;
    load(what: string | ShakaPreload, startSeconds?: number): Promise<void>;
    preload(uri: string): Promise<ShakaPreload | null>;
  };
}

/** Where the playing item starts, so that its frames' numbers tell it from the next. */
const PLAYING_FROM_SECONDS: number = 32;
const PLAYER_URL: string = '/player/exoweb.js';
const CONTENDERS = { Exoweb: exoweb, Shaka: shaka } satisfies Record<string, Contender>;

/** The players that the page can run. */
export type ContenderName = keyof typeof CONTENDERS;

let swipe: Swipe;

/** Plays one item, and resolves when the next has been preloaded. */
export async function setUp(name: ContenderName, playing: string, next: string): Promise<void> {
  swipe = await CONTENDERS[name](document.querySelector('#stage')!, playing, next);
}

/** Goes to the next item, and stays for a moment. Gives the time of the call. */
export async function goNext(stayMs: number): Promise<number> {
  const { startTime } = performance.mark('swipe');
  swipe();
  await wait(stayMs);
  return startTime;
}

async function exoweb(surface: Element, playing: string, next: string): Promise<Swipe> {
  const { createPlayer } = (await import(PLAYER_URL)) as typeof import('@exoweb/player');
  const player = createPlayer({ surface, preload: true });
  player.setMediaItems([{ uri: playing }, { uri: next }], {
    startIndex: 0,
    startPositionMs: PLAYING_FROM_SECONDS * 1000,
  });
  player.prepare();
  player.play();
  for (; ; await wait(100)) {
    const state = (await player.preloader!.getStatus()).find(({ distance }) => distance === 1)?.state;
    if (state === 'failed' || player.error) throw player.error ?? new Error('the preload failed');
    if (state === 'loaded' && player.isPlaying) return (): void => player.seekToNextMediaItem();
  }
}

async function shaka(stage: Element, playing: string, next: string): Promise<Swipe> {
  await new Promise((onload, onerror) => {
    const src = '/peers/shaka-player/shaka-player.compiled-es2021.js';
    document.head.append(Object.assign(document.createElement('script'), { src, onload, onerror }));
  });
  const { shaka } = window as unknown as { shaka: Shaka };
  shaka.polyfill.installAll();
  const video = stage.appendChild(document.createElement('video'));
  video.style.cssText = 'display:block;width:100%;height:100%';
  video.autoplay = true;
  const player = new shaka.Player();
  await player.attach(video);
  await player.load(playing, PLAYING_FROM_SECONDS);
  await video.play();
  // It gives nothing for a plain file, which it leaves to the <video>.
  const preload = await player.preload(next);
  await preload?.waitForFinish();
  // Its promise does not wait for all of the first segments, which take this long at worst.
  await wait(4000);
  return (): void => void player.load(preload ?? next);
}

function wait(delayMs: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, delayMs));
}
