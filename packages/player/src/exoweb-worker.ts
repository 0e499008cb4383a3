import type { CodeHint, EngineStart } from './protocol';

// Chromium caches compiled code only for what a worker imports dynamically, and compiling is most of a worker's start.
const engine: Promise<typeof import('./engine/start-engine')> = import('./engine/start-engine');

addEventListener('message', ({ data }: MessageEvent<EngineStart | CodeHint>) => {
  if (data.exoweb !== 'start') return;
  // An uncaught error reaches the page, where it becomes the player's.
  engine.then(({ startEngine }) => startEngine(data, {})).catch(reportError);
});
