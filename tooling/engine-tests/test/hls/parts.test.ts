import { readFixture } from '@exoweb/fixtures';
import { LiveDataSource, LiveStream } from '@exoweb/origin';
import { FakeClock } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { H264, Muxer, picture, VIDEO } from '../ts/build-ts';
import { encrypt, SECOND } from './build-segments';
import { HlsRig, HOST } from './hls-rig';

function live(options, rigOptions) {
  const clock = new FakeClock();
  const requests = [];
  const stream = new LiveStream({ clock, ...options });
  const onRequest = (spec) => void requests.push(spec);
  const dataSource = new LiveDataSource(stream, { delayMs: 20, onRequest });
  const rig = new HlsRig('https://live.test/index.m3u8', { clock, dataSource, ...rigOptions });
  return Object.assign(rig, { requests, dataSource });
}

/** The distinct steps from each picture shown to the next. */
function stepsMs(rig) {
  const shown = rig.samples('video').filter(({ isDecodeOnly }) => !isDecodeOnly);
  return [...new Set(shown.slice(1).map(({ timeUs }, i) => Math.round((timeUs - shown[i].timeUs) / 1000)))];
}

const variants = ['low', 'high'].map((name) => ({ name, video: readFixture(`live/${name}.m4s`) }));

test.each([
  ['fMP4 parts', {}],
  ['TS parts', { container: 'ts' }],
  ['parts that are byte ranges', { hasByteRangeParts: true }],
  ['parts with no hints', { hasPreloadHints: false }],
])('%s play near the edge and switch, with nothing lost or fetched twice', async (_, options) => {
  const rig = live({ partMs: 200, variants, ...options });
  await rig.playUntil(() => rig.samples('video').length >= 3);
  rig.wanted = 1;
  await rig.runUntil(() => rig.samples('video').length >= 14);
  expect([stepsMs(rig), rig.soundMs.length, rig.stallCount, rig.warnings]).toEqual([[200], 1, 0, []]);
  expect(new Set(rig.samples('video').map(({ format }) => format.width)).size).toBe(2);
  expect(rig.player.currentLiveOffsetMs).toBeLessThan(1500);
  const media = rig.requests.filter(({ uri }) => !uri.includes('.m3u8')).map(({ uri, position }) => uri + position);
  expect(media.filter((name, i) => media.indexOf(name) !== i)).toEqual([]);
  await rig.releaseAndCheck();
  expect(rig.dataSource.openRequestCount).toBe(0);
});

test('playback that has fallen out of the window rejoins it', async () => {
  const buffering = {
    minBufferMs: 2000,
    maxBufferMs: 2000,
    bufferForPlaybackMs: 500,
    bufferForPlaybackAfterRebufferMs: 500,
  };
  const rig = live({ audio: false, container: 'ts' }, { buffering });
  await rig.runUntil({ state: 'ready' });
  await rig.clock.advance(15_000);
  await rig.playUntil(() => stepsMs(rig).some((stepMs) => stepMs > 5000) && rig.player.isPlaying);
  expect(rig.player.currentLiveOffsetMs).toBeLessThan(6000);
  await rig.releaseAndCheck();
});

/** A stream that the test writes by hand. Each part is one picture, and five make a segment. */
class Scripted extends HlsRig {
  constructor({ key } = {}) {
    const files = { key };
    const seal = (bytes) => (key ? encrypt(bytes, key, new Uint8Array(16)) : bytes);
    let parts = [];
    for (let i = 0, muxer = new Muxer(); i < 25; i++) {
      if (i % 5 === 0) muxer.list([[1, 0x1000]]).map([H264]);
      parts = [...(i % 5 ? parts : []), muxer.pes(VIDEO, SECOND + i * 18_000, picture(i % 5, { size: 500 })).take()];
      files[`p${i}`] = seal(parts.at(-1));
      files[`s${Math.floor(i / 5)}`] = seal(Buffer.concat(parts));
    }
    super('a.m3u8', { files });
    this.publish(17);
  }

  publish(partCount, { hint = `p${partCount}`, firstPart = 10, isEnded = false } = {}) {
    const lines = ['#EXTM3U', '#EXT-X-TARGETDURATION:1', '#EXT-X-PART-INF:PART-TARGET=0.2'];
    if (this.files.key) lines.push(`#EXT-X-KEY:METHOD=AES-128,URI="key",IV=0x${'0'.repeat(32)}`);
    for (let i = 0; i < partCount; i++) {
      if (i >= firstPart) lines.push(`#EXT-X-PART:DURATION=0.2,URI="p${i}"${i % 5 ? '' : ',INDEPENDENT=YES'}`);
      if (i % 5 === 4) lines.push('#EXTINF:1,', `s${(i - 4) / 5}`);
    }
    lines.push(isEnded ? '#EXT-X-ENDLIST' : hint ? `#EXT-X-PRELOAD-HINT:TYPE=PART,URI="${hint}"` : '');
    this.files['a.m3u8'] = `${lines.join('\n')}\n`;
  }

  get media() {
    return this.requested.filter((name) => !name.includes('.m3u8'));
  }

  async finish(options) {
    this.publish(25, { ...options, isEnded: true });
    await this.playOut();
    expect(stepsMs(this)).toEqual([200]);
    expect(this.samples('video').length).toBeGreaterThanOrEqual(10);
    expect(this.warnings).toEqual([]);
  }
}

test.each([undefined, new Uint8Array(16).fill(3)])(
  'whole segments are fetched behind the edge, then parts and the hint (key %#)',
  async (key) => {
    const rig = new Scripted({ key });
    rig.player.seekTo(2000);
    await rig.runUntil(() => rig.media.includes('p17'));
    expect(rig.requested.filter((name) => name.includes('.m3u8'))).toHaveLength(1);
    await rig.finish();
    expect(rig.media.filter((name) => name !== 'key')).toEqual(['s2', 'p15', 'p16', 'p17', 'p18', 'p19', 's4']);
  },
);

test.each([
  ['is withdrawn while it is held', (rig) => rig.network.addFault({ uri: `${HOST}wrong`, error: 'stall' })],
  ['is not found', () => {}],
  ['is listed under another name', (rig) => (rig.files.wrong = rig.files.p17)],
])('a hint that %s costs no picture', async (_, arrange) => {
  const rig = new Scripted();
  rig.publish(17, { hint: 'wrong' });
  arrange(rig);
  await rig.runUntil(() => rig.media.includes('wrong'));
  await rig.finish();
  expect(rig.media.includes('p17')).toBe(!rig.files.wrong);
});

test.each([
  [25, ['s3', 's4']],
  [17, ['p17', 'p18', 'p19', 's4']],
])(
  'when parts before number %i leave the playlist in mid-segment, the rest is still played once',
  async (firstPart, rest) => {
    const rig = new Scripted();
    rig.publish(17, { hint: '' });
    await rig.runUntil(() => rig.media.includes('p16'));
    await rig.finish({ firstPart });
    expect(rig.media.slice(rig.media.indexOf('p16') + 1)).toEqual(rest);
  },
);

test('parts that are listed are requested three at a time', async () => {
  const rig = new Scripted();
  rig.publish(19);
  await rig.runUntil(() => rig.media.includes('p18'));
  const startsMs = ['p15', 'p16', 'p17', 'p18'].map(
    (name) => rig.network.requests[rig.requested.indexOf(name)].startMs,
  );
  expect(startsMs.map((ms) => ms - startsMs[0])).toEqual([0, 0, 0, 10]);
  await rig.finish();
});
