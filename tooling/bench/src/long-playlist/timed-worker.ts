// The ready-made worker, and a report of how long each request takes it.
import { servePlayer } from '@exoweb/player/worker';
import { timeMessages } from './time-messages';

timeMessages((message, durationMs) => {
  if (message.exoweb === 'request') postMessage(durationMs);
});
servePlayer();
