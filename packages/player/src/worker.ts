import { startEngine, type EngineSetup } from './engine/start-engine';
import type { EngineStart } from './protocol';

export type { DefaultParts } from './engine/default-parts';
export type { EngineSetup } from './engine/start-engine';

/**
 * Makes this worker the engine of the page's `createPlayer({ createWorker })`. Call it before the entry's first `await`,
 * or the page's first message is lost; `configure` may wait for things. The worker's other messages stay the app's.
 */
export function servePlayer(setup: EngineSetup = {}): void {
  addEventListener('message', ({ data }: MessageEvent<Partial<EngineStart> | undefined>) => {
    // An uncaught error reaches the page, where it becomes the player's.
    if (data?.exoweb === 'start') startEngine(data as EngineStart, setup).catch(reportError);
  });
}
