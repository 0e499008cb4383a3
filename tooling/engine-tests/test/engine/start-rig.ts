import { DefaultLoadControl, ProgressiveMediaSource } from '@exoweb/exoplayer';
import { FakeAdaptiveMediaSource, FakeClock, FakeDataSource, FakeLink, testPlayer } from '@exoweb/test-utils';
import { seeded } from '../adaptive/trace-rig';
import { toyFile, toyFormat } from '../progressive/toy-container';

/** Few bytes keep the tests quick. Links are given as multiples of this. */
export const BITRATE = 200_000;
const URI = 'https://example.test/film.toy';

export const streamOf = (options) => (clock, network) =>
  new FakeAdaptiveMediaSource({ clock, network, ladder: [BITRATE], durationMs: 8000, frameMs: 100, ...options });

/** Scenes of 0.3 to 2 s at from 0.4 to 1.6 times the bitrate, with large keyframes. One film in four opens in black. */
function variableFile(between) {
  const sizes = between(0, 4) < 1 ? Array(Math.round(between(2, 8))).fill(50) : [];
  while (sizes.length < 80) sizes.push(...Array(Math.round(between(3, 20))).fill((between(0.4, 1.6) * BITRATE) / 90));
  const frameBytes = (seconds) => Math.round(sizes[Math.round(seconds * 10)] * (seconds % 2 ? 1 : 3));
  const resources = { [URI]: toyFile({ seconds: 8, frameBytes }) };
  return (clock, network) => {
    const dataSource = new FakeDataSource({ clock, resources, ...network });
    return new ProgressiveMediaSource({ mediaItem: { uri: URI }, containerFormats: [toyFormat], dataSource });
  };
}

/** Each gives the length of a link's next step, and its speed as a share of the mean. */
export const LINKS = {
  steady: () => [Infinity, 1],
  wavering: (between) => [between(50, 400), between(0.5, 1.5)],
  bursty: (between, index) => (index % 2 ? [between(50, 250), 0] : [between(20, 80), 4]),
};

/** Media, a link of from 0.7 to 12 times its bitrate, and a start at zero or just anywhere. */
export function randomStart(seed, nextStep) {
  const random = seeded(seed);
  const between = (low, high) => low + random() * (high - low);
  const mean = 0.7 * 17 ** random() * BITRATE;
  const trace = [];
  for (let atMs = 0; atMs < 30_000;) {
    const [lengthMs, share] = nextStep(between, trace.length);
    trace.push({ atMs, bitsPerSecond: mean * share });
    atMs += lengthMs;
  }
  trace.push({ atMs: 30_000, bitsPerSecond: mean });
  const stream = streamOf({ segmentMs: seed % 3 ? 4000 : 2000, audio: seed % 4 ? 'muxed' : 'separate' });
  const media = seed % 2 ? variableFile(between) : stream;
  return { media, trace, delayMs: 10 * 30 ** random(), positionMs: random() < 0.5 ? 0 : Math.round(between(0, 4000)) };
}

/** Plays for a while. Gives when playback began, with how much in hand, and how often it then stalled. */
export async function start({ media, trace, delayMs = 40, positionMs, speed = 1, playMs = 0 }, buffering?) {
  const clock = new FakeClock();
  const rig = testPlayer([], { clock, configure: (it) => it.setLoadControl(new DefaultLoadControl(buffering)) });
  const { player } = rig;
  const source = media(clock, { link: new FakeLink({ clock, trace }), delayMs, chunkBytes: 1500 });
  player.setMediaSources([source]);
  player.setPlaybackSpeed(speed);
  if (positionMs) player.seekTo(positionMs);
  await rig.playUntil({ state: 'ready' });
  const result = { ...rig, source, startMs: clock.nowMs(), bufferedMs: player.totalBufferedDurationMs, stallCount: 0 };
  player.on('playbackState', (state) => state === 'buffering' && result.stallCount++);
  await rig.runUntil({ positionMs: Math.floor(player.currentPositionMs) + playMs });
  return result;
}
