import { TextRenderer } from '@exoweb/exoplayer';
import { defaultSubtitleFormats } from '@exoweb/extractor';
import { describe, expect, test, vi } from 'vitest';
import { DrainingRenderer } from '../../hls/live/draining-renderer';
import { adBreak, play } from './stitched-rig';

const buffering = {
  minBufferMs: 1800,
  maxBufferMs: 1800,
  bufferForPlaybackMs: 500,
  bufferForPlaybackAfterRebufferMs: 500,
};

/** Reads well past the position, and logs each sample at its renderer time and each call that would cost a decoder work. */
class LoggingRenderer extends DrainingRenderer {
  log = [];

  get isReady() {
    return this.trackType === 'text' || super.isReady;
  }

  render(positionUs) {
    return super.render(positionUs + 300_000);
  }

  readSample() {
    const sample = super.readSample();
    this.log.push(`${sample.timeUs}:${sample.data.length}`);
    return sample;
  }

  onStreamReplaced() {
    this.log.push('replaced');
  }

  onPositionReset() {
    this.log.push('reset');
  }
}

function randomOf(seed) {
  let state = Math.imul(seed, 2654435761);
  return (low, high) =>
    low + Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * (high - low));
}

/** Breaks at any millisecond from `fromMs` on. Some touch each other, or the start or the end. */
function randomBreaks(random, prefix, fromMs, endMs) {
  const breaks = [];
  for (let startMs = fromMs; ;) {
    if (random(0, 4) > 0) startMs += random(100, 1200);
    if (startMs > endMs - 200) return breaks;
    const ads = Array.from({ length: random(1, 3) }, () => random(120, 700));
    breaks.push(adBreak(`${prefix}${breaks.length}-`, startMs, ...ads));
    startMs = endOf(breaks.at(-1));
  }
}

const endOf = ({ startMs, ads }) => ads.reduce((ms, { durationMs }) => ms + durationMs, startMs);

/** All that the renderers and the network have seen. */
const traceOf = (rig) => ({
  requests: rig.network.requests.map(({ spec }) => `${spec.uri} ${spec.position ?? 0}`).sort(),
  renderers: rig.renderers.map(({ log }) => log),
});

describe.each([
  ['slow/subtitled.mp4', 'bc'],
  ['hls/webvtt/index.m3u8', 'bc'],
  ['dash/timeline/index.mpd', 'bc'],
  // Its periods are so short that renderers are always in the next, which an update takes back from them.
  ['dash/periods/index.mpd', ''],
])('%s', (uri, updates) => {
  let plain;
  const start = (stitching) => {
    const renderers = ['video', 'audio', 'text'].map((type) => new LoggingRenderer(type));
    const rig = Object.assign(play(uri, stitching, { buffering, renderers }), { renderers });
    rig.select({ preferredTextLanguages: ['en'] });
    return rig;
  };

  const seeds = Array.from({ length: process.env.EXOWEB_THOROUGH ? 60 : 3 }, (_, index) => index + 1);
  test.each(seeds)('renderers and the network cannot tell it from the plain stream: seed %i', async (seed) => {
    plain ??= traceOf(await start().playOut());
    const random = randomOf(seed);
    let breaks = randomBreaks(random, 'a', 0, 4000);
    const rig = start({ breaks });
    await rig.playUntil(() => rig.player.isPlaying);
    // A pre-roll moves the start once the stream is known.
    rig.jumps.length = 0;
    const startedAtMs = rig.clock.nowMs();
    for (const prefix of updates) {
      await rig.clock.advance(random(300, 1300));
      const nowMs = rig.clock.nowMs() - startedAtMs;
      // What has begun stays, but an ad that is playing gets another length. All that is ahead is replaced.
      breaks = breaks.filter(({ startMs }) => startMs < nowMs + 60);
      const last = breaks.at(-1);
      if (last && endOf(last) > nowMs + 60) {
        const ads = last.ads.with(-1, { durationMs: Math.max(last.ads.at(-1).durationMs + random(-300, 300), 120) });
        if (endOf({ ...last, ads }) > nowMs + 60) breaks = breaks.with(-1, { ...last, ads });
      }
      breaks = [...breaks, ...randomBreaks(random, prefix, Math.max(nowMs + 120, ...breaks.map(endOf)), 4000)];
      rig.setBreaks(...breaks);
    }
    await rig.playOut();

    expect(traceOf(rig)).toEqual(plain);
    expect([rig.stallCount, rig.jumps, rig.warnings]).toEqual([0, [], []]);
    const ads = breaks.flatMap(({ id, startMs, ads }) =>
      ads.map((_, index) => ({ name: `${id}${index}`, startMs: endOf({ startMs, ads: ads.slice(0, index) }) })),
    );
    const told = ads
      .filter(({ startMs }) => startMs < 3900)
      .flatMap(({ name }) => [`start ${name}`, `complete ${name}`]);
    expect(rig.told().slice(0, told.length)).toEqual(told);
  });
});

test('a cue stays up across the edges of a break, also of one that is added around the position', async () => {
  const renderers = [new LoggingRenderer('video'), new TextRenderer({ subtitleFormats: defaultSubtitleFormats })];
  const early = adBreak('a', 700, 300);
  const rig = play('hls/webvtt/index.m3u8', { breaks: [early] }, { renderers });
  rig.select({ preferredTextLanguages: ['en'] });
  await rig.runUntil({ state: 'ready' });
  await vi.dynamicImportSettled();
  await rig.clock.advance(10);
  const startedAtMs = rig.clock.nowMs();
  const changesMs = [];
  rig.player.on('cues', () => changesMs.push(rig.clock.nowMs() - startedAtMs));
  rig.player.play();
  await rig.clock.advance(1800);
  rig.setBreaks(early, adBreak('b', 1500, 1700));
  await rig.playOut();
  expect(changesMs).toEqual([400, 2600, 3000, 3800].map((ms) => expect.closeTo(ms, -1)));
  expect(rig.parts).toEqual(['content', 'a0', 'content', 'b0', 'content']);
});
