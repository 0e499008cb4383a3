import { create } from './player-page';
import { trackResources } from './track-resources';

export * from './player-page';

export let count;
export let terminations = 0;

/** The worker outlives `terminate()` here, so that it can be asked what the player left open in it. */
export function createTracked({ thread, videoOutput }) {
  if (thread === 'page') {
    count = trackResources();
    return create({ thread, videoOutput });
  }
  const worker = new Worker('/bundles/tracked-worker.js', { type: 'module' });
  worker.terminate = () => terminations++;
  count = () =>
    new Promise((resolve) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.postMessage('count');
    });
  create({ createWorker: () => worker, videoOutput });
}
