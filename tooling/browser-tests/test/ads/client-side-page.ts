import { createPlayer } from '@exoweb/player';
import { DefaultMediaSourceFactory } from '@exoweb/exoplayer';

export let player;
export const log = [];
export const decoders = { VideoDecoder: 0, AudioDecoder: 0 };

for (const name of Object.keys(decoders)) {
  globalThis[name] = new Proxy(globalThis[name], {
    construct: (Decoder, args) => (decoders[name]++, new Decoder(...args)),
  });
}

const absolute = (file) => new URL(`/media/${file}`, location.href).href;

/** Prepares an item with breaks of `[timeMs, ...[file, startMs, endMs]]`. */
export function prepare(item, breaks, adTimeouts) {
  const groups = breaks.map(([timeMs, ...ads]) => ({
    id: `${timeMs}`,
    timeUs: timeMs === 'end' ? timeMs : timeMs * 1000,
    ads: ads.map(([file, startMs, endMs]) => ({
      state: 'available',
      mediaItem: {
        uri: absolute(file),
        ...(file.endsWith('.webp') ? { imageDurationMs: endMs } : { clip: { startMs, endMs } }),
      },
    })),
  }));
  const adsLoader = {
    createSession: (host) => ({
      start: () => host.setState({ groups }),
      onAdEvent: ({ type, groupId, indexInGroup }) =>
        type !== 'progress' && log.push(`${type} ${groupId}/${indexInGroup}`),
    }),
  };
  const configure = (builder, defaults) =>
    builder.setMediaSourceFactory(new DefaultMediaSourceFactory({ ...defaults, adsLoader, adTimeouts }));
  player = createPlayer({ surface: document.querySelector('#stage'), engine: { configure } });
  player.on('warning', ({ code }) => log.push(code));
  player.setMediaItem({ ...item, ads: { tagUri: 'unused' } });
  player.prepare();
}

/** Waits for the first frame, and then for `settleMs` in which the queue of sound fills. */
export async function untilReady(settleMs = 0) {
  if (player.playbackState !== 'ready') await until('ready');
  await new Promise((resolve) => setTimeout(resolve, settleMs));
}

export function playToEnd() {
  player.play();
  return until('ended');
}

function until(state) {
  return new Promise((resolve, reject) => {
    player.on('playbackState', (now) => now === state && resolve());
    player.on('error', reject);
  });
}
