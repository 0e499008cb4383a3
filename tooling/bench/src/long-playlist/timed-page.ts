import { createPlayer, type BrowserPlayer } from '@exoweb/player';
import { ITEM_COUNT, makeItems, operations } from './operations';
import { timeMessages } from './time-messages';

/** What one command cost, in milliseconds. */
export interface Costs {
  /** How long the call blocked its caller. */
  readonly callMs: number;
  /** How long the page took over the acknowledgement. */
  readonly acknowledgementMs: number;
  readonly engineMs: number;
}

let onAcknowledged: ((durationMs: number) => void) | undefined;
let onHandled: ((durationMs: number) => void) | undefined;
let player: BrowserPlayer;

timeMessages((message, durationMs) => {
  if (message.isAcknowledgement) onAcknowledged?.(durationMs);
});

/** Starts a player on a long playlist, and resolves when it has loaded all that it wants. */
export async function start(workerUrl: string, workletUrl: string, shuffle: boolean): Promise<Costs> {
  const worker = new Worker(workerUrl, { type: 'module' });
  worker.addEventListener('message', ({ data }: MessageEvent<number>) => onHandled?.(data));
  player = createPlayer({ surface: document.querySelector('#stage'), createWorker: () => worker, workletUrl });
  player.setShuffleModeEnabled(shuffle);
  player.play();
  await player.getCounters();
  await pause();
  const items = makeItems(ITEM_COUNT);
  const costs = await measure(() => player.setMediaItems(items));
  player.prepare();
  await until(() => player.isPlaying && !player.isLoading);
  return costs;
}

/** Times each run of an operation, while playing. */
export async function run(name: string): Promise<Costs[]> {
  const operation = operations.find((each) => each.name === name)!;
  const costs: Costs[] = [];
  while (costs.length < operation.runs) {
    await until(() => player.isPlaying);
    await pause();
    costs.push(await measure(operation.prepare(player)));
  }
  return costs;
}

async function measure(call: () => void): Promise<Costs> {
  const acknowledged = new Promise<number>((resolve) => (onAcknowledged = resolve));
  const handled = new Promise<number>((resolve) => (onHandled = resolve));
  const startMs = performance.now();
  call();
  const callMs = performance.now() - startMs;
  return { callMs, acknowledgementMs: await acknowledged, engineMs: await handled };
}

function pause(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 100));
}

async function until(isReached: () => boolean): Promise<void> {
  while (!isReached()) {
    if (player.error) throw player.error;
    await new Promise<void>((resolve) => {
      const stop = player.on('events', () => resolve(stop()));
    });
  }
}
