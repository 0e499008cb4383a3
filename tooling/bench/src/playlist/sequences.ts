// Each player's way from one item to the next. A peer as it comes changes its source; tuned, it has the next item ready.
import { loadContender, SHAKA_TUNING, type ContenderName } from '../contenders/contenders';
import { loadDashJs, loadExoweb, loadHlsJs, loadShaka } from '../contenders/libraries';
import { nextEvent, playInExoweb, playInVideo, type Playback } from '../contenders/playback';

/** Two items, of which the first is playing. At its end the second follows. */
export interface Sequence {
  readonly first: Playback;
  /** Resolves when the player says that the second is playing. */
  readonly followed: Promise<unknown>;
  /** Whether it has made the second as ready as it will. */
  isReady(): Promise<boolean>;
  /** Goes to the second now. */
  skip(): void;
}

/** What to play, and where. */
export interface Items {
  readonly stage: HTMLElement;
  readonly firstUri: string;
  readonly secondUri: string;
  /** Whether the viewer is expected to skip, which Exoweb prepares for only if asked. */
  readonly willSkip: boolean;
}

/** Takes over an element, and gives what changes its source. */
type Attach = (video: HTMLVideoElement) => (uri: string) => unknown;

/** How to start a sequence in each player. */
export const SEQUENCES: Readonly<Record<ContenderName, (items: Items) => Promise<Sequence>>> = {
  Exoweb: exoweb,
  '<video>': (items) => changeSource(items, (video) => (uri) => (video.src = uri)),
  '<video> tuned': (items) => swapElements(items, '<video> tuned'),
  'hls.js': hlsJs,
  'hls.js tuned': (items) => swapElements(items, 'hls.js tuned'),
  Shaka: (items) => shaka(items, false),
  'Shaka tuned': (items) => shaka(items, true),
  'dash.js': dashJs,
  'dash.js tuned': (items) => swapElements(items, 'dash.js tuned'),
};

async function exoweb({ stage, firstUri, secondUri, willSkip }: Items): Promise<Sequence> {
  const { createPlayer } = await loadExoweb();
  const player = createPlayer({ surface: stage, preload: willSkip });
  player.setMediaItems([{ uri: firstUri }, { uri: secondUri }]);
  const first = playInExoweb(player);
  await first.started;
  return {
    first,
    followed: new Promise<void>((resolve, reject) => {
      player.on('error', reject);
      player.on('events', () => player.currentMediaItemIndex === 1 && player.isPlaying && resolve());
    }),
    isReady: async (): Promise<boolean> =>
      !willSkip ||
      (await player.preloader!.getStatus()).some(({ distance, state }) => distance === 1 && state === 'loaded'),
    skip: (): void => player.seekToNextMediaItem(),
  };
}

async function hlsJs(items: Items): Promise<Sequence> {
  const Hls = await loadHlsJs();
  return changeSource(items, (video) => {
    const hls = new Hls();
    hls.attachMedia(video);
    return (uri) => hls.loadSource(uri);
  });
}

async function dashJs(items: Items): Promise<Sequence> {
  const player = (await loadDashJs())({});
  return changeSource(
    items,
    (video) => (uri) => (uri === items.firstUri ? player.initialize(video, uri, true) : player.attachSource(uri)),
  );
}

async function shaka(items: Items, preloads: boolean): Promise<Sequence> {
  const player = (await loadShaka())(preloads ? SHAKA_TUNING : {});
  const preload = preloads ? await player.preload(items.secondUri) : null;
  await preload?.waitForFinish();
  return changeSource(items, (video) => (uri) => {
    if (uri === items.firstUri) return player.attach(video).then(() => player.load(uri));
    return player.load(preload ?? uri);
  });
}

async function changeSource({ stage, firstUri, secondUri }: Items, attach: Attach): Promise<Sequence> {
  let load: ReturnType<Attach>;
  const first = playInVideo(stage, (video) => {
    load = attach(video);
    load(firstUri);
    // The page's end releases it.
    return (): void => undefined;
  });
  await first.started;
  return follow(first, first.video!, () => load(secondUri));
}

/** The second item waits, with its first frame drawn, in an element and a player of its own under the first. */
async function swapElements({ stage, firstUri, secondUri }: Items, name: ContenderName): Promise<Sequence> {
  const create = await loadContender(name);
  const [second, first] = [create(stage, secondUri), create(stage, firstUri)];
  stage.style.position = 'relative';
  for (const { video } of [second, first]) video!.style.position = 'absolute';
  await Promise.all([first.started, second.started]);
  second.pause();
  await second.seek(0);
  return follow(first, second.video!, () => {
    second.play();
    first.pause();
    first.video!.style.visibility = 'hidden';
  });
}

function follow(first: Playback, next: HTMLVideoElement, change: () => unknown): Sequence {
  let skip: () => void;
  const followed = new Promise((resolve) => {
    skip = (): void => {
      change();
      resolve(nextEvent(next, 'playing'));
    };
  });
  first.video!.addEventListener('ended', () => skip(), { once: true });
  return { first, followed, isReady: () => Promise.resolve(true), skip: () => skip() };
}
