import { createPlayer } from '@exoweb/player';
import { composingSetup } from './compositions';

/** Plays a composition to its end, from a full queue of sound. */
export async function play(id, thread) {
  const createWorker = () => new Worker('/bundles/composition-worker.js', { type: 'module' });
  const player = createPlayer({
    surface: document.querySelector('#stage'),
    ...(thread === 'page' ? { engine: composingSetup } : { createWorker }),
  });
  const until = (state) =>
    new Promise((resolve, reject) => {
      player.on('playbackState', (now) => now === state && resolve());
      player.on('error', reject);
    });
  player.setMediaItem({ uri: 'composition', id });
  player.prepare();
  await until('ready');
  await new Promise((resolve) => setTimeout(resolve, 500));
  player.play();
  await until('ended');
}
