import { readFixture } from '@exoweb/fixtures';
import { DashMediaSource } from '@exoweb/source-dash';
import { dashFormat } from '@exoweb/source-dash/format';
import { CapturingRenderer } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import { parseEventMessages } from '../../../../../packages/extractor/src/metadata/emsg-parser';
import { HlsRig, HOST, range } from '../../hls/hls-rig';

const textOf = (name) => Buffer.from(readFixture(`dash/${name}/index.mpd`)).toString();

/** Plays a fixture whose MPD has been edited. */
function play(name, edit = (text) => text, files = {}) {
  const path = `dash/${name}/index.mpd`;
  return new HlsRig(path, { Source: DashMediaSource, files: { [path]: edit(textOf(name)), ...files } });
}

test('nothing but the MPD comes before the first segments of a static presentation', async () => {
  const timing = '<UTCTiming schemeIdUri="urn:mpeg:dash:utc:http-iso:2014" value="time"/>';
  const rig = play('timeline', (text) => text.replace('</MPD>', `${timing}</MPD>`));
  await rig.playOut();
  const second = rig.network.requests
    .filter(({ startMs }) => startMs === 10)
    .map(({ spec }) => spec.uri.split('/').at(-1));
  expect(second.sort()).toEqual(['chunk-0-0.m4s', 'chunk-1-0.m4s', 'init-stream0.m4s', 'init-stream1.m4s']);
  expect(rig.requested).not.toContain('time');
  expect([rig.durationMs, rig.timesMs('video')]).toEqual([4000, range(0, 4000)]);
});

test('periods are periods of one window', async () => {
  const renderers = [new CapturingRenderer('video'), new CapturingRenderer('audio')];
  const rig = new HlsRig('dash/periods/index.mpd', { Source: DashMediaSource, renderers });
  await rig.runUntil({ state: 'ready' });
  const timeline = rig.player.currentTimeline;
  const periods = [0, 1, 2].map((index) => timeline.getPeriod(index));
  expect([timeline.windowCount, ...periods.map(({ id, durationUs }) => `${id} ${durationUs}`)]).toEqual([
    1,
    '0 1000000',
    '1 1400000',
    '2 1600000',
  ]);
  await rig.playOut();
  expect([rig.durationMs, rig.stallCount]).toEqual([4000, 0]);
});

test('a gap between periods keeps its place in the window, and is jumped once', async () => {
  const rig = play('periods', (text) =>
    text
      .replace('start="PT1S"', 'start="PT1S" duration="PT1.4S"')
      .replace('PT2.4S', 'PT62.4S')
      .replace('PT4.0S', 'PT64S'),
  );
  const jumps = [];
  rig.player.on('positionDiscontinuity', ({ reason }) => jumps.push(reason));
  await rig.playOut();
  expect([rig.durationMs, jumps.filter((reason) => reason === 'internal')]).toEqual([64_000, ['internal']]);
  expect(rig.clock.nowMs()).toBeLessThan(4600);
});

test('an MPD may be given as data, and its item may be updated', async () => {
  const item = { uri: `${HOST}dash/timeline/held.mpd`, data: readFixture('dash/timeline/index.mpd') };
  const rig = new HlsRig(item, { Source: DashMediaSource });
  await rig.runUntil({ state: 'ready' });
  rig.player.replaceMediaItem(0, { ...item, metadata: { title: 'New' } });
  await rig.clock.advance(1);
  expect(rig.player.currentTimeline.getWindow(0).mediaItem.metadata).toEqual({ title: 'New' });
  await rig.playOut();
  expect(rig.timesMs('video')).toEqual(range(0, 4000));
});

test('an MPD that does not parse is an error, and leaves nothing behind', async () => {
  expect((await play('timeline', (text) => text.slice(0, 900)).failure()).code).toBe('manifest-malformed');
});

test('EventStreams are a metadata track of emsg boxes', async () => {
  const events = `<EventStream schemeIdUri="urn:a" value="v" timescale="10">
      <Event id="7" presentationTime="5" duration="12">one</Event><Event presentationTime="90">too late</Event>
    </EventStream>
    <EventStream schemeIdUri="urn:b"><Event>two</Event><Event>three</Event></EventStream>`;
  const rig = await play('timeline', (text) => text.replace('<AdaptationSet', `${events}<AdaptationSet`)).playOut();
  const fired = rig.samples('metadata').map((sample) => {
    const [{ schemeIdUri, value, id, durationMs, data }] = parseEventMessages(sample);
    return [sample.timeUs, schemeIdUri, value, id, durationMs, Buffer.from(data).toString()];
  });
  expect(fired).toEqual([
    [0, 'urn:b', '', 0, undefined, 'two'],
    [0, 'urn:b', '', 0, undefined, 'three'],
    [500_000, 'urn:a', 'v', 7, 1200, 'one'],
  ]);
});

describe('locations', () => {
  const base = (name, attributes = '') => `<BaseURL serviceLocation="${name}" ${attributes}>/${name}/</BaseURL>`;
  const NAMES = ['init-stream0', 'init-stream1', ...[0, 1, 2, 3].map((n) => `chunk-0-${n * 10240}`)];
  NAMES.push(...[0, 29696, 76800, 124928, 173056].map((time) => `chunk-1-${time}`));
  /** Plays with `head` added to the MPD, and the media served from the folders `up`. */
  function serve(head, up, files = {}) {
    const media = up.flatMap((at) =>
      NAMES.map((name) => [`${at}/${name}.m4s`, readFixture(`dash/timeline/${name}.m4s`)]),
    );
    const edit = (text) =>
      text.replace('<Period', `${head}<Period`).replace('<MPD', '<MPD xmlns:dvb="urn:dvb:dash:dash-extensions:2014-1"');
    return play('timeline', edit, { ...Object.fromEntries(media), ...files });
  }
  const urisOf = (rig) => rig.network.requests.slice(1).map(({ spec }) => spec.uri.slice(HOST.length));
  const placesOf = (rig) =>
    urisOf(rig)
      .map((uri) => uri.split(/[/?]/)[0])
      .filter((at, i, all) => at !== all[i - 1]);
  const steering = (fields) => ({ steer: JSON.stringify({ VERSION: 1, TTL: 1, ...fields }) });

  test('one that fails is left by every stream', async () => {
    const rig = await serve(base('a') + base('b'), ['b']).playOut();
    expect([placesOf(rig), rig.timesMs('video')]).toEqual([['a', 'b'], range(0, 4000)]);
  });

  test('DVB priority and weight choose, and a failure moves on to the next priority', async () => {
    const head = [
      base('c', 'dvb:priority="2"'),
      base('a', 'dvb:priority="1" dvb:weight="1"'),
      base('b', 'dvb:priority="1" dvb:weight="2000000000"'),
    ];
    expect(placesOf(await serve(head.join(''), ['a', 'c']).playOut())).toEqual(['b', 'c']);
  });

  test('it is an error when all have failed', async () => {
    expect((await serve(base('a') + base('b'), []).failure()).httpStatus).toBe(404);
  });

  test('steering starts at the default location, and is asked after the first segments', async () => {
    const head = `${base('a')}${base('b')}<ContentSteering defaultServiceLocation="b">/steer</ContentSteering>`;
    const rig = await serve(head, ['a', 'b'], steering({ 'PATHWAY-PRIORITY': ['b'] })).playOut();
    expect(placesOf(rig)).toEqual(['b', 'steer']);
    expect(urisOf(rig).at(-1)).toMatch(/^steer\?_DASH_pathway=%22b%22&_DASH_throughput=\d+$/);
  });

  test('with queryBeforeStart it is asked first, and may name a clone', async () => {
    const head = `${base('a')}${base('b')}<ContentSteering queryBeforeStart="true">/steer</ContentSteering>`;
    const clone = { ID: 'c', 'BASE-ID': 'b', 'URI-REPLACEMENT': { PARAMS: { token: '1' } } };
    const files = steering({ 'PATHWAY-PRIORITY': ['c', 'a'], 'PATHWAY-CLONES': [clone], TTL: 60 });
    const [first, ...rest] = urisOf(await serve(head, ['a', 'b'], files).playOut());
    expect([first, rest.length]).toEqual(['steer', NAMES.length]);
    expect(rest.filter((uri) => !/^b\/.*\?token=1$/.test(uri))).toEqual([]);
  });

  test('a steering server that fails does not hold up the start', async () => {
    const rig = serve(`${base('a')}<ContentSteering queryBeforeStart="true">/steer</ContentSteering>`, ['a']);
    await rig.runUntil({ state: 'ready' });
    expect([rig.clock.nowMs() < 100, rig.warnings.length]).toEqual([true, 1]);
    await rig.playOut();
  });
});

test.each([
  ['\ufeff<?xml version="1.0"?>\n<!-- a > b -->\n<MPD xmlns="x">', true],
  ['<dash:MPD>', true],
  ['<?xml version="1.0"?><!-- cut', undefined],
  ['<MP', undefined],
  ['<?xml version="1.0"?><SmoothStreamingMedia ', false],
  ['<!DOCTYPE html><html>', false],
  ['\0\0\0\x18ftyp', false],
  [' '.repeat(5000), false],
])('the sniffer answers case %#', (text, answer) => {
  expect(dashFormat.sniff(Buffer.from(text))).toBe(answer);
  expect(dashFormat.sniff(Buffer.from(`\ufeff${text.replace('\ufeff', '')}`, 'utf16le'))).toBe(answer);
});
