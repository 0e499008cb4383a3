import { createPlayer, type BrowserPlayer, type MediaItem } from '@exoweb/player';
import { find, instantiate, setText } from './page/dom';

const SCENES: readonly (readonly [title: string, startSeconds: number])[] = [
  ['Morning', 0],
  ['Dusk', 14],
  ['Afternoon', 8],
  ['Night', 22],
];
const FORMATS: readonly (readonly [name: string, uri: string])[] = [
  ['HLS', 'media/film/index.m3u8'],
  ['DASH', 'media/film/index.mpd'],
  ['MP4', 'media/film/360.mp4'],
];
const CLIP_SECONDS: number = 8;
const KEY_STEPS: Readonly<Record<string, number>> = { ArrowDown: 1, PageDown: 1, ArrowUp: -1, PageUp: -1 };

const items: readonly MediaItem[] = Array.from({ length: SCENES.length * FORMATS.length }, (_, index) => {
  const [title, startSeconds] = SCENES[index % SCENES.length]!;
  const [name, uri] = FORMATS[index % FORMATS.length]!;
  const clip = { startMs: startSeconds * 1000, endMs: (startSeconds + CLIP_SECONDS) * 1000 };
  return { uri, clip, metadata: { title: `${title} (${name})` } };
});

const feed: HTMLElement = find('#feed', HTMLElement);
const stage: HTMLElement = find('#stage', HTMLElement);
const timing: HTMLElement = find('#timing', HTMLElement);
const play: HTMLButtonElement = find('#play', HTMLButtonElement);
const sound: HTMLInputElement = find('#sound', HTMLInputElement);
const preload: HTMLInputElement = find('#preload', HTMLInputElement);
const player: BrowserPlayer = createPlayer({ surface: stage, scalingMode: 'crop', preload: true });
/** When the item that has yet to show a frame was asked for. */
let askedAtMs: number | undefined = performance.now();

function show(index: number): void {
  if (index === player.currentMediaItemIndex || !items[index]) return;
  askedAtMs = performance.now();
  player.seekToMediaItem(index);
  // After an error the player is idle.
  player.prepare();
  stage.style.setProperty('--index', String(index));
  stage.classList.add('stale');
}

for (const { metadata } of items) {
  const slide = feed.appendChild(instantiate('slide'));
  setText(find('h2', HTMLElement, slide), metadata?.title ?? '');
}
feed.addEventListener('scroll', () => show(Math.round(feed.scrollTop / feed.clientHeight)));
addEventListener('keydown', (event) => {
  const step = KEY_STEPS[event.key];
  if (!step || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  feed.scrollTo({ top: (player.currentMediaItemIndex + step) * feed.clientHeight });
});
play.addEventListener('click', () => player.setPlayWhenReady(!player.playWhenReady));
sound.addEventListener('change', () => player.setMuted(!sound.checked));
preload.addEventListener('change', () => player.preloader?.setOptions(preload.checked));

player.on('events', () => setText(play, player.playWhenReady ? 'Pause' : 'Play'));
player.on('error', ({ message }) => setText(timing, message));
player.on('renderedFirstFrame', () => {
  stage.classList.remove('stale');
  if (askedAtMs !== undefined) setText(timing, `First frame in ${Math.round(performance.now() - askedAtMs)} ms`);
  askedAtMs = undefined;
});
player.setMuted(true);
player.setRepeatMode('one');
player.setMediaItems(items);
player.prepare();
player.setPlayWhenReady(!matchMedia('(prefers-reduced-motion: reduce)').matches);
