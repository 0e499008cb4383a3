import { loadContender, SHAKA_TUNING, type ContenderName } from '../contenders/contenders';
import { loadShaka } from '../contenders/libraries';
import { playInVideo, type CreatePlayback } from '../contenders/playback';

/** Shaka keeps 10 s as it comes. This is as much as Exoweb keeps; hls.js keeps more. */
const SHAKA_LONG_BUFFER: object = { streaming: { bufferingGoal: 50 } };

let create: CreatePlayback;

/** Loads and runs a player's script. */
export async function load(name: ContenderName): Promise<void> {
  create = await (name === 'Shaka tuned' ? loadShakaWithLongBuffer() : loadContender(name));
}

/** Makes the player, and gives the Unix time at which it began. */
export function start(uri: string): number {
  if (document.hidden) throw new Error('the page is hidden');
  const startMs = Date.now();
  create(document.querySelector('#stage')!, uri);
  return startMs;
}

async function loadShakaWithLongBuffer(): Promise<CreatePlayback> {
  const createShaka = await loadShaka();
  return (stage, uri) =>
    playInVideo(stage, (video) => {
      const player = createShaka(SHAKA_TUNING);
      player.configure(SHAKA_LONG_BUFFER);
      void player.attach(video).then(() => player.load(uri));
      return (): Promise<void> => player.destroy();
    });
}
