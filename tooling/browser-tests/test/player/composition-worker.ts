import { servePlayer } from '@exoweb/player/worker';
import { composingSetup } from './compositions';

servePlayer(composingSetup);
