import { readFixture } from '@exoweb/fixtures';
import { expect, test } from 'vitest';
import { HOST, range } from '../hls/hls-rig';
import { fragmentOf, smoothRig } from './smooth-rig';

const LADDER = 'smooth/ladder/Manifest';
const ladder = new TextDecoder().decode(readFixture(LADDER));
const fragment = (path) => Buffer.from(readFixture(`smooth/ladder/${path}`));
const VIDEO = [4e6, 14e6, 24e6, 34e6].map((time) => [250_000, 'video', time]);
const SOUND = [3_786_667, 10_186_666, 20_000_000, 30_026_666].map((time) => [32_000, 'audio', time]);
const pathOf = (bitrate, type, time) => `QualityLevels(${bitrate})/Fragments(${type}=${time})`;
const TFXD = Buffer.from('6d1d9b0542d544e680e2141daff757b2', 'hex');

/** The ladder under `film.ism/`, with all of its times moved and stated as ffmpeg does, in 64 bits with no sign. */
function moved(byTicks, { hasTimes = true, statesStart = true } = {}) {
  const move = (time) => BigInt.asUintN(64, BigInt(time) + byTicks);
  const starts = [VIDEO[0][2], SOUND[0][2]];
  const manifest = statesStart ? ladder.replace(/<c n="0"/g, () => `<c t="${move(starts.shift())}"`) : ladder;
  const files = { 'film.ism/Manifest': manifest };
  for (const [bitrate, type, time] of [...VIDEO, ...SOUND]) {
    const bytes = fragment(pathOf(bitrate, type, time));
    const at = bytes.indexOf(TFXD);
    if (hasTimes) bytes.writeBigUInt64BE(move(bytes.readBigUInt64BE(at + 20)), at + 20);
    else bytes.write('free', at - 4);
    files[`film.ism/${pathOf(bitrate, type, move(time))}`] = bytes;
  }
  return files;
}

function expectWhole(rig) {
  expect(rig.timesMs('video')).toEqual(range(0, 4000));
  expect(rig.soundMs).toEqual([[expect.closeTo(0), 4000]]);
  expect([rig.durationMs, rig.warnings]).toEqual([4000, []]);
}

test("ffmpeg's output plays in sync, although its manifest does not say where it starts", async () => {
  const rig = await smoothRig(LADDER).playOut();
  expectWhole(rig);
  expect(rig.samples('video')[0].format).toMatchObject({ codec: 'avc1.64000c', width: 320, height: 180 });
  expect(rig.samples('audio')[0].format).toMatchObject({ codec: 'mp4a.40.2', sampleRate: 48_000, channelCount: 1 });
});

test.for([
  ['pictures', '<c n="3" d="10000000" />', '<c n="3" d="10053000" />'],
  ['sound', '<c n="3" d="13973334" />', '<c n="3" d="14000000" />'],
])("ffmpeg's %s can end apart from the manifest's duration", async ([, exact, longer]) => {
  expect(ladder).toContain(exact);
  const rig = await smoothRig(LADDER, { files: { [LADDER]: ladder.replace(exact, longer) } }).playOut();
  expect(rig.timesMs('video')).toEqual(range(0, 4000));
  expect(rig.requested).toContain('Fragments(audio=30026666)');
});

test.for([
  ['before zero', -4_000_000n, {}],
  ['beyond 2^53', 17_000_000_000_000_001n, {}],
  ['that only the manifest states', 0n, { hasTimes: false }],
])('times %s give exact URLs and the same samples', async ([, byTicks, options]) => {
  expectWhole(await smoothRig('film.ism/Manifest', { files: moved(byTicks, options) }).playOut());
});

test('a list with no times starts at zero if the server has nothing where ffmpeg would start', async () => {
  const files = moved(-4_000_000n, { statesStart: false });
  files['film.ism/Manifest'] = ladder.replace(/<StreamIndex Type="audio"[^]*<\/StreamIndex>/, '');
  const rig = await smoothRig('film.ism/Manifest', { files }).playOut();
  expect(rig.timesMs('video')).toEqual(range(0, 4000));
});

test('the URL of a publishing point leads to its manifest', async () => {
  const rig = await smoothRig('film.ism?token=1', { files: moved(0n) }).playOut();
  expect(rig.network.requests[0].spec.uri).toBe(`${HOST}film.ism/Manifest?token=1`);
});

test('a seek loads only from the fragment that holds it', async () => {
  const rig = smoothRig('film.ism', { files: moved(0n) });
  rig.player.seekTo(2500);
  await rig.playOut();
  expect(rig.requested.filter((name) => name.includes('video'))).toEqual([
    'Fragments(video=24000000)',
    'Fragments(video=34000000)',
  ]);
  expect(rig.timesMs('video').at(-1)).toBe(3800);
});

test('a switch of quality loses no picture', async () => {
  const rig = smoothRig(LADDER, {
    buffering: {
      minBufferMs: 1000,
      maxBufferMs: 1000,
      bufferForPlaybackMs: 500,
      bufferForPlaybackAfterRebufferMs: 500,
    },
  });
  await rig.runUntil({ state: 'ready' });
  rig.wanted = 1;
  expectWhole(await rig.playOut());
  expect(new Set(rig.samples('video').map(({ format }) => format.height))).toEqual(new Set([90, 180]));
});

test('a hole in every stream is jumped', async () => {
  const files = moved(0n);
  files['film.ism/Manifest'] = files['film.ism/Manifest']
    .replace(/<StreamIndex Type="audio"[^]*<\/StreamIndex>/, '')
    .replace(/<c n="1".*\n<c n="2"/, '<c t="24000000"');
  const rig = await smoothRig('film.ism', { files }).playOut();
  expect(rig.timesMs('video')).toEqual([...range(0, 1000), ...range(2000, 4000)]);
});

test('a missing fragment is an error that names it', async () => {
  const files = { ...moved(0n), [`film.ism/${pathOf(...SOUND[1])}`]: undefined };
  const error = await smoothRig('film.ism', { files }).failure();
  expect([error.code, error.uri]).toEqual(['io-bad-http-status', `${HOST}film.ism/${pathOf(...SOUND[1])}`]);
});

test('subtitles are loaded once they are selected, each at the time of its fragment', async () => {
  const document = Buffer.from('<tt xmlns="http://www.w3.org/ns/ttml"/>');
  const files = moved(0n);
  for (const time of [4e6, 24e6]) files[`film.ism/text/${time}`] = fragmentOf(document);
  files['film.ism/Manifest'] = files['film.ism/Manifest'].replace(
    '</Smooth',
    `<StreamIndex Type="text" Subtype="SUBT" Language="fr" Url="text/{start time}">
      <QualityLevel Bitrate="1000" FourCC="TTML"/><c t="4000000" d="20000000" r="2"/>
    </StreamIndex></Smooth`,
  );
  const rig = smoothRig('film.ism', { files });
  rig.select({ preferredTextLanguages: ['fr'] });
  await rig.playOut();
  expect(rig.timesMs('text')).toEqual([0, 2000]);
  expect(Buffer.from(rig.samples('text')[0].data)).toEqual(document);
});
