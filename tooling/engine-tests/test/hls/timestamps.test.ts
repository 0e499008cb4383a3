import { expect, test } from 'vitest';
import { audioOnly, multivariant, SECOND, tsSegments, videoOnly, WRAP } from './build-segments';
import { HlsRig, HOST, range, vod } from './hls-rig';

const names = (name, count) => range(0, count, 1).map((i) => `${name}${i}.ts`);
const single = (files, lines = Object.keys(files), options = {}) =>
  new HlsRig('a.m3u8', { files: { 'a.m3u8': vod(...lines), ...files }, ...options });
const SHORT_BUFFER = {
  minBufferMs: 1000,
  maxBufferMs: 1000,
  bufferForPlaybackMs: 500,
  bufferForPlaybackAfterRebufferMs: 500,
};

/** Each packet of sound says where it is in the stream, so this is how far each is from its place. */
function lipSyncErrorsMs(rig) {
  const errorOf = ({ timeUs, data }) => Math.round(timeUs / 1000 - ((data[0] - 1) * 64) / 3) + 0;
  return [...new Set(rig.samples('audio').map(errorOf))];
}

function demuxed(count, options = {}, item = {}) {
  const files = {
    'm.m3u8': multivariant('#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="a",DEFAULT=YES,URI="s.m3u8"', [
      'v.m3u8',
      'BANDWIDTH=1,CODECS="avc1.4d401e,mp4a.40.2",AUDIO="a"',
    ]),
    'v.m3u8': vod(...names('v', count)),
    's.m3u8': vod(...names('s', count)),
    ...tsSegments('v', count, { ...videoOnly, ...options }),
    ...tsSegments('s', count, { ...audioOnly, ...options }),
  };
  return new HlsRig({ uri: `${HOST}m.m3u8`, ...item }, { files });
}

function ladder(low, high, lines = {}) {
  const codecs = 'CODECS="avc1.4d401e,mp4a.40.2"';
  const files = {
    'm.m3u8': multivariant(['h.m3u8', `BANDWIDTH=2000,${codecs}`], ['l.m3u8', `BANDWIDTH=1000,${codecs}`]),
    'h.m3u8': vod(...(lines.high ?? names('h', 4))),
    'l.m3u8': vod(...(lines.low ?? names('l', 4))),
    ...tsSegments('h', 4, { width: 640, ...high }),
    ...tsSegments('l', 4, low),
  };
  return new HlsRig('m.m3u8', { files });
}
const segmentsOf = (rig) => rig.requested.filter((name) => name.endsWith('.ts'));

test.each([1.5, 1, 0])('time is continuous when timestamps wrap %d s in', async (seconds) => {
  const rig = await single(tsSegments('a', 3, { from: WRAP - seconds * SECOND })).playOut();
  expect([rig.timesMs('video'), rig.soundMs, lipSyncErrorsMs(rig)]).toEqual([range(0, 3000), [[0, 3008]], [0]]);
});

test('renditions stay in sync when they start on either side of the wrap', async () => {
  const rig = await demuxed(2, { from: 0 }).playOut();
  expect([rig.timesMs('video'), lipSyncErrorsMs(rig)]).toEqual([range(0, 2000), [0]]);
});

test('one anchor holds over many wraps', async () => {
  const farSeconds = 400_000;
  const files = { ...tsSegments('a', 1), ...tsSegments('b', 1, { from: (10 + farSeconds + 0.1) * SECOND }) };
  const gaps = range(0, 10, 1).flatMap((i) => ['#EXT-X-GAP', ['gap.ts', farSeconds / 10 - (i ? 0 : 1)]]);
  const rig = await single(files, ['a0.ts', ...gaps, 'b0.ts']).playOut();
  // A new anchor would have put the picture at its segment's start.
  expect(rig.timesMs('video').at(-5)).toBe(farSeconds * 1000 + 100);
});

test('the first picture is at the start of whichever segment playback enters by', async () => {
  const rig = demuxed(3);
  rig.player.seekTo(2000);
  await rig.playUntil({ state: 'ended' });
  expect(segmentsOf(rig).sort()).toEqual(['s2.ts', 'v2.ts']);
  rig.player.seekTo(0);
  await rig.playUntil({ state: 'ended' });
  expect([rig.timesMs('video'), lipSyncErrorsMs(rig)]).toEqual([
    [...range(0, 3000), ...range(2000, 3000)].sort((a, b) => a - b),
    [0],
  ]);
});

test('sound is requested at once, and waits for the anchor of pictures that are slow to come', async () => {
  const rig = demuxed(2);
  rig.network.addFault({ uri: `${HOST}v0.ts`, times: 3 });
  await rig.playOut();
  expect(rig.network.requests[rig.requested.indexOf('s0.ts')].startMs).toBeLessThan(50);
  expect([rig.timesMs('video'), lipSyncErrorsMs(rig)]).toEqual([range(0, 2000), [0]]);
});

test('sound does not wait for pictures that are turned off, and they join it in sync', async () => {
  const rig = demuxed(3);
  rig.network.addFault({ uri: `${HOST}v0.ts`, error: 'stall' });
  await rig.clock.advance(100);
  rig.select({ disabledTrackTypes: ['video'] });
  await rig.playUntil({ positionMs: 1100 });
  expect(rig.clock.nowMs()).toBeLessThan(1500);
  rig.select({ disabledTrackTypes: [] });
  await rig.playOut();
  // The sound starts a packet before the pictures, and it has anchored the clock.
  expect([rig.timesMs('video').at(-1), lipSyncErrorsMs(rig)]).toEqual([2821, [21]]);
});

test('pictures that fail are an error, with sound waiting for them', async () => {
  const rig = demuxed(2);
  rig.files['v0.ts'] = '<html></html>';
  expect((await rig.failure()).code).toBe('container-unsupported');
});

test.each([
  ['ahead, between segments', 1, 1000],
  ['a little ahead', 1, 1.5],
  ['back, between segments', 1, -8],
  ['ahead, inside a segment', 1.4, 1000],
  ['back, inside a segment', 1.4, -8],
])('an unannounced jump %s is bridged', async (_, at, seconds) => {
  const options = { shift: (time) => (time >= at ? seconds * SECOND : 0) };
  for (const rig of [single(tsSegments('a', 3, options)), demuxed(3, options)]) {
    await rig.playOut();
    expect([rig.timesMs('video'), lipSyncErrorsMs(rig), rig.stallCount]).toEqual([range(0, 3000), [0], 0]);
  }
});

test.each([0, 0.066, 5000])(
  'a switch to a variant whose clock is %d s apart loses and repeats nothing',
  async (seconds) => {
    const rig = ladder(
      { from: (10 + seconds) * SECOND },
      {},
      { low: [['l0.ts', 1.002], ['l1.ts', 1.002], ['l2.ts', 0.996], 'l3.ts'] },
    );
    await rig.runUntil(() => rig.requested.includes('h1.ts'));
    rig.wanted = 1;
    await rig.playOut();
    expect(segmentsOf(rig)).toEqual(['h0.ts', 'h1.ts', 'l2.ts', 'l3.ts']);
    const offMs = seconds ? 4 : 0;
    expect(rig.timesMs('video')).toEqual([...range(0, 2000), ...range(2000 + offMs, 4000)]);
    expect(rig.samples('audio')).toHaveLength(188);
  },
);

test('a switch between variants whose segments do not line up loses and repeats nothing', async () => {
  const rig = ladder({}, {}, { low: [['both.ts', 2], 'l2.ts', 'l3.ts'] });
  rig.files['both.ts'] = Buffer.concat([rig.files['l0.ts'], rig.files['l1.ts']]);
  await rig.runUntil(() => rig.requested.includes('h0.ts'));
  rig.wanted = 1;
  await rig.playOut();
  const shown = rig.samples('video').filter(({ isDecodeOnly }) => !isDecodeOnly);
  expect([shown.map(({ timeUs }) => timeUs / 1000), rig.soundMs]).toEqual([range(0, 4000), [[0, 4011]]]);
});

test('a gap is taken from another variant', async () => {
  const rig = await ladder({}, {}, { high: ['h0.ts', '#EXT-X-GAP', 'h1.ts', 'h2.ts', 'h3.ts'] }).playOut();
  expect([segmentsOf(rig), rig.timesMs('video')]).toEqual([['h0.ts', 'l1.ts', 'h2.ts', 'h3.ts'], range(0, 4000)]);
});

test('a gap that no variant fills is stepped over and not fetched', async () => {
  const rig = await single(tsSegments('a', 4), [
    '#EXT-X-GAP',
    'a0.ts',
    'a1.ts',
    '#EXT-X-GAP',
    'a2.ts',
    'a3.ts',
  ]).playOut();
  expect(segmentsOf(rig)).toEqual(['a1.ts', 'a3.ts']);
  expect([...new Set(rig.timesMs('video'))]).toEqual([...range(1000, 2000), ...range(3000, 4000)]);
});

test('a seek into segments that do not start on a keyframe steps back to one', async () => {
  const rig = single(tsSegments('a', 6, { gop: 12 }), undefined, { buffering: SHORT_BUFFER });
  await rig.runUntil({ state: 'ready' });
  const count = segmentsOf(rig).length;
  rig.player.seekTo(4200);
  await rig.playOut();
  expect([rig.timesMs('video'), segmentsOf(rig).slice(count)]).toEqual([
    [0, ...range(4200, 6000)],
    [4, 3, 2, 3, 4, 5].map((i) => `a${i}.ts`),
  ]);
});

test('the search for a keyframe gives up after a few segments', async () => {
  const rig = single(tsSegments('a', 9, { gop: 40 }));
  rig.player.seekTo(7000);
  await rig.playOut();
  expect(rig.timesMs('video')).toEqual(range(8000, 9000));
  expect(segmentsOf(rig).length).toBeLessThanOrEqual(8);
});

test.each([0.9, 1.1])('items join where the media ends, though their segments claim %d s each', async (seconds) => {
  const files = { ...tsSegments('a', 2), 'a.m3u8': vod(['a0.ts', seconds], ['a1.ts', seconds]) };
  const rig = new HlsRig(['a.m3u8', 'a.m3u8', 'h264-aac.mp4'], { files });
  await rig.playUntil({ mediaItemIndex: 2, positionMs: 1 });
  const timeline = rig.player.currentTimeline;
  expect([0, 1].map((index) => timeline.getWindow(index).durationUs)).toEqual([2_000_000, 2_000_000]);
  const timesMs = rig.samples('video').map(({ timeUs }) => timeUs / 1000);
  expect(timesMs.slice(0, 21)).toEqual([...range(0, 2000), ...range(0, 2000), 0]);
  expect(rig.stallCount).toBe(0);
});
