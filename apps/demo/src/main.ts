import { ExoPlayerElement } from '@exoweb/player/ui';
import { bindBandwidthSlider } from './page/bandwidth-slider';
import { find } from './page/dom';
import { bindNowPlaying } from './page/now-playing';
import { bindOpeners } from './page/open-media';
import { bindPlaylist } from './page/playlist';
import { showSamples } from './page/sample-list';
import { bindStats } from './page/stats';
import { FIXTURES } from './samples/fixtures';
import type { Sample } from './samples/sample';
import { FILM, SHOWCASE } from './samples/showcase';

const element: ExoPlayerElement = find('exo-player', ExoPlayerElement);
element.options = {
  createWorker: (): Worker => new Worker(new URL('./worker.js', import.meta.url), { type: 'module' }),
  // The default buffer would hold the whole film, and the bandwidth slider would then have nothing to act on.
  buffering: { maxBufferMs: 10_000 },
  adaptation: { minBufferToSwitchUpMs: 4000 },
};
const { player } = element;

function load({ items, poster }: Sample): void {
  player.setMediaItems(items);
  player.prepare();
  if (poster) element.setAttribute('poster', poster);
}

// A poster belongs to one item, where the attribute would serve them all.
player.on('mediaItemTransition', () => element.removeAttribute('poster'));

bindNowPlaying(player);
bindPlaylist(player);
bindOpeners(player);
bindStats(player);
bindBandwidthSlider();
showSamples([...SHOWCASE, ...FIXTURES], FILM, {
  play(sample): void {
    load(sample);
    player.play();
  },
  add: ({ items }): void => player.addMediaItems(items),
});
load(FILM);
