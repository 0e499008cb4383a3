import { servePlayer } from '@exoweb/player/worker';

servePlayer({ configure: () => Promise.reject(new Error('no licence')) });
