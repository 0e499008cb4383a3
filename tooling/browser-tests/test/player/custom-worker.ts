import { servePlayer } from '@exoweb/player/worker';
import { customSetup } from './custom-parts';

servePlayer(customSetup((report) => postMessage(report)));
