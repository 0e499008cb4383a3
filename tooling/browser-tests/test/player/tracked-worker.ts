import { servePlayer } from '@exoweb/player/worker';
import { trackResources } from './track-resources';

const count = trackResources();
addEventListener('message', ({ data }) => data === 'count' && postMessage(count()));
servePlayer();
