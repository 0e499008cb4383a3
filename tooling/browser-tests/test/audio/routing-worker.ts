import { servePlayer } from '@exoweb/player/worker';

servePlayer();
