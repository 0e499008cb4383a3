import { servePlayer } from './worker';

servePlayer();
