import { createPlayer } from '/player/exoweb.js';

/** Each prepared player, with what it has told the page. */
export const opened = [];

export function open(items, options) {
  const player = createPlayer({ surface: document.createElement('div'), ...options });
  const record = { player, events: [], problems: [] };
  player.on('timedMetadata', (event) =>
    record.events.push({ ...event, item: player.currentMediaItemIndex, atMs: player.currentPositionMs }),
  );
  for (const name of ['error', 'warning']) player.on(name, ({ message }) => record.problems.push(message));
  player.setMediaItems(items);
  player.prepare();
  opened.push(record);
}

export const motions = [];

export function createMotionWorker() {
  const worker = new Worker('/bundles/motion-worker.js', { type: 'module' });
  worker.addEventListener('message', ({ data }) => motions.push(data));
  return worker;
}

export const report = () => opened.map(({ player, ...record }) => ({ ...record, tags: player.mediaMetadata }));
