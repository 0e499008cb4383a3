import { FakeAdaptiveMediaSource, FakeClock, FakeLink, testPlayer } from '@exoweb/test-utils';

export const LADDER = [4e6, 2e6, 1e6, 400e3];

export function seeded(seed) {
  let state = seed * 7919 + 104_729;
  return () => (state = (state * 48_271) % 0x7fffffff) / 0x7fffffff;
}

/** From pairs of seconds and Mbit/s. */
export function steps(...pairs) {
  return pairs.map(([seconds, megabits]) => ({ atMs: seconds * 1000, bitsPerSecond: megabits * 1e6 }));
}

/** A new speed each second, from 0.4 to 1.6 times the mean. */
export function jitter(seed, megabits, seconds) {
  const random = seeded(seed);
  return steps(...Array.from({ length: seconds }, (_, at) => [at, megabits * (0.4 + 1.2 * random())]));
}

/** A player with the default meter and selection, on a link that follows a trace. */
export function traceRig(trace, { delayMs = 40, chunkBytes = 32_768, renderers, ...options } = {}) {
  const clock = new FakeClock();
  const link = new FakeLink({ clock, trace });
  const network = { link, delayMs, chunkBytes };
  const createSource = () =>
    new FakeAdaptiveMediaSource({ clock, durationMs: 3.6e6, frameMs: 500, network, ...options });
  const source = createSource();
  const rig = { ...testPlayer([], { clock, renderers }), link, source, createSource, stalls: [] };
  const { player } = rig;
  let state;
  player.on('playbackState', () => {
    if (state === 'ready' && player.playbackState === 'buffering') rig.stalls.push(Math.round(clock.nowMs()));
    state = player.playbackState;
  });
  player.setMediaSources([source]);
  player.prepare();
  player.play();
  return rig;
}

/** Plays for a time, and judges by the pictures that were shown. */
export async function playTrace(trace, seconds, options) {
  const { clock, player, video, stalls } = traceRig(trace, options);
  await clock.advance(seconds * 1000);
  if (player.error) throw player.error;
  const shown = video.presented.map(({ sample }) => sample.origin.encodingIndex);
  const runs = shown.filter((index, at) => index !== shown[at - 1]);
  player.release();
  const meanMbps = shown.reduce((sum, index) => sum + LADDER[index], 0) / shown.length / 1e6;
  return { stalls, meanMbps, switches: runs.length - 1, runs };
}
