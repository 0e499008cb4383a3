import { ThreadProbe } from './thread-probe';

declare global {
  var threadProbe: ThreadProbe;
}

globalThis.threadProbe = new ThreadProbe();
