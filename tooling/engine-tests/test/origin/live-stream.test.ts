import { HttpDataSource } from '@exoweb/datasource';
import { LiveDataSource, LiveStream, startOrigin } from '@exoweb/origin';
import { FakeClock } from '@exoweb/test-utils';
import { expect, test } from 'vitest';

const { signal } = new AbortController();

async function readAll(dataSource, spec, onChunk = () => {}) {
  const reader = await dataSource.open(spec, signal);
  const chunks = [];
  for (let chunk; (chunk = await reader.read()); onChunk()) chunks.push(chunk);
  return Buffer.concat(chunks);
}

function rig(options = {}, link = {}) {
  const clock = new FakeClock();
  const dataSource = new LiveDataSource(new LiveStream({ clock, ...options }), link);
  const load = async (file, range = {}) => {
    const times = [];
    let isDone = false;
    const result = readAll(dataSource, { uri: `https://live.test/${file}`, ...range }, () => times.push(clock.nowMs()));
    void result.catch(() => {}).then(() => (isDone = true));
    await clock.runUntil(() => isDone);
    return { bytes: await result, text: String(await result), times };
  };
  const listed = async () => (await load('high.m3u8')).text.match(/(?<=SEQUENCE:|^high-)\d+|ENDLIST/gm).join(' ');
  return { clock, dataSource, load, listed };
}

test('the window slides, stalls, restarts and ends', async () => {
  const { clock, listed, load } = rig({
    windowSegments: 3,
    stall: { atMs: 1500, durationMs: 2000 },
    restartAtMs: 4500,
    endAtMs: 6500,
  });
  const seen = [];
  for (let second = 0; second < 9; second++, await clock.advance(1000)) seen.push(await listed());
  expect(seen).toEqual([
    '27 27 28 29',
    '28 28 29 30',
    '28 28 29 30',
    '28 28 29 30',
    '31 31 32 33',
    '32 32 33 34',
    '0 35',
    '0 35 36 ENDLIST',
    '0 35 36 ENDLIST',
  ]);
  for (const file of ['high-34.m4s', 'high-37.m4s'])
    await expect(load(file)).rejects.toMatchObject({ httpStatus: 404 });
});

test('a transport stream counts on through its laps, and its clock wraps', async () => {
  const { load } = rig({ container: 'ts', partMs: 200, wrapAtMs: -6100 });
  const bytes = Buffer.concat([(await load('high-23.ts')).bytes, (await load('high-24.ts')).bytes]);
  const counters = new Map();
  const clocks = [];
  for (let at = 0; at < bytes.length; at += 188) {
    const pid = bytes.readUInt16BE(at + 1) & 0x1fff;
    if (counters.has(pid)) expect(bytes[at + 3] & 15).toBe((counters.get(pid) + 1) % 16);
    counters.set(pid, bytes[at + 3] & 15);
    if (pid === 0x100 && bytes[at + 1] & 0x40) clocks.push(Math.floor(bytes.readUIntBE(at + 6, 6) / 2 ** 15));
  }
  expect(clocks.slice(1).map((time, i) => time - clocks[i])).toEqual(
    [0, 0, 0, 0, 2 ** 33, 0, 0, 0, 0].map((wrap) => 18_000 - wrap),
  );
});

test('a blocking reload and a hinted part are held until the part is published', async () => {
  const { load, dataSource } = rig({ partMs: 200 }, { delayMs: 40 });
  const { text, times } = await load('high.m3u8?_HLS_msn=30&_HLS_part=1');
  expect(times).toEqual([420]);
  expect(text).toContain('#EXT-X-PRELOAD-HINT:TYPE=PART,URI="high-30.2.m4s"');
  expect(text).toContain('#EXT-X-RENDITION-REPORT:URI="sound.m3u8",LAST-MSN=30,LAST-PART=1');
  expect((await load('high-30.2.m4s')).times).toEqual([620]);
  await expect(load('high.m3u8?_HLS_msn=33')).rejects.toMatchObject({ httpStatus: 400 });
  expect(dataSource.openRequestCount).toBe(0);
});

test('a request that is held through a stall is given up', async () => {
  const { load, clock } = rig({ partMs: 200, stall: { atMs: 0 } });
  await expect(load('high.m3u8?_HLS_msn=30&_HLS_part=0')).rejects.toMatchObject({ httpStatus: 503 });
  expect(clock.nowMs()).toBe(3000);
});

test('an open range brings each part as it is published', async () => {
  const { load } = rig({ partMs: 200, hasByteRangeParts: true, airedMs: 30_400 });
  const position = Number(/BYTERANGE-START=(\d+)/.exec((await load('high.m3u8')).text)[1]);
  const { bytes, times } = await load('high-30.m4s', { position });
  expect(times).toEqual([200, 400, 600]);
  expect(bytes).toEqual((await load('high-30.m4s')).bytes.subarray(position));
  expect(bytes.toString('latin1', 4, 8)).toBe('moof');
});

test('over HTTP too, an open range ends with its segment', async () => {
  const origin = await startOrigin();
  try {
    const clock = new FakeClock();
    origin.live('/live', { clock, partMs: 200, airedMs: 30_400 });
    const spec = { uri: origin.url('/live/high-30.m4s'), position: 10 };
    const growing = readAll(new HttpDataSource(), spec);
    await expect.poll(() => origin.requests[0]?.bytesSent).toBeGreaterThan(0);
    await clock.advance(600);
    expect(await growing).toEqual(await readAll(new HttpDataSource(), spec));
    expect(origin.requests.map(({ status }) => status)).toEqual([206, 206]);
  } finally {
    await origin.close();
  }
});

test('a delta update skips all but the last six segments', async () => {
  const { text } = await rig({ canSkip: true, windowSegments: 10 }).load('high.m3u8?_HLS_skip=YES');
  expect(text).toContain('#EXT-X-MEDIA-SEQUENCE:20\n#EXT-X-SKIP:SKIPPED-SEGMENTS=4\n');
  expect(/^high-\d+/m.exec(text)[0]).toBe('high-24');
});

test('the link follows a trace through an outage', async () => {
  const trace = [
    { durationMs: 100, bitsPerSecond: 8000 },
    { durationMs: 500, bitsPerSecond: 0 },
  ];
  const { bytes, times } = await rig({}, { trace, bitsPerSecond: 80_000 }).load('high-29.m4s');
  expect(times).toEqual([expect.closeTo(600 + (bytes.length - 100) / 10)]);
});

test('a timeline names each segment by the timestamp that it holds, through its periods', async () => {
  const { load } = rig({ windowSegments: 4, dash: { addressing: 'timeline', periodMs: 4000 } });
  const { text } = await load('index.mpd');
  expect(text.match(/(?<=<Period id="\d+" start=")\w+/g)).toEqual(['PT24S', 'PT28S']);
  const seen = [];
  for (const [, name, first, entries] of text.matchAll(/<Representation id="(\w+)".*?<S t="(\d+)"(.*?)<\/Seg/gs)) {
    let time = Number(first);
    for (const [, duration, repeats = 0] of entries.matchAll(/d="(\d+)"(?: r="(\d+)")?/g)) {
      for (let i = 0; i <= repeats; i++, time += Number(duration)) {
        const { bytes } = await load(`${name}-t${time}.m4s`);
        expect(Number(bytes.readBigUInt64BE(bytes.indexOf('tfdt') + 8))).toBe(time);
        seen.push(`${name} ${bytes.readUInt32BE(bytes.indexOf('mfhd') + 8) - 1}`);
      }
    }
    await expect(load(`${name}-t${Number(first) + 1}.m4s`)).rejects.toMatchObject({ httpStatus: 404 });
  }
  expect(seen.join()).toBe('high 26,high 27,sound 26,sound 27,high 28,high 29,sound 28,sound 29');
});

test("an MPD's dates are by the server's clock, and it gains a duration at the end", async () => {
  const { clock, load } = rig({ endAtMs: 1500, dash: { serverClockAheadMs: 300_000 } });
  const { text } = await load('index.mpd');
  expect(text).toContain('value="https://live.test/time"');
  const serverMs = Date.parse((await load('time')).text);
  expect(serverMs - clock.unixTimeMs()).toBe(300_000);
  expect(serverMs - Date.parse(/availabilityStartTime="(.*?)"/.exec(text)[1])).toBe(30_000);
  await clock.advance(2000);
  expect((await load('index.mpd')).text.match(/(minimumUpdatePeriod|mediaPresentationDuration)="\w+/g)).toEqual([
    'mediaPresentationDuration="PT32S',
  ]);
});
