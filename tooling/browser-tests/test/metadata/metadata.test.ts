import { startTestOrigin } from '@exoweb/browser-tests';
import { findBeeps, findDiscontinuities, findGaps, findSound, readFixture } from '@exoweb/fixtures';
import { expect, onTestFinished } from 'vitest';
import { camm, emsg, id3, splice, spliceTime } from '../../../engine-tests/test/metadata/build-metadata';
import { test } from '../../src/test';
import { buildTs, START_TICKS, withCameraMotion, withEvent } from './build-files';

const entry = new URL('metadata-page.ts', import.meta.url);
const STATION = {
  sound: readFixture('radio/station.mp3'),
  bytesPerSecond: 8000,
  airedBytes: 11_000,
  burstBytes: 65_536,
  name: 'Test FM',
  titles: [
    { offset: 0, title: `Björk - It's; So Quiet` },
    { offset: 12_000, title: 'Second' },
  ],
  interval: 500,
};

test('radio has titles where the station allows them, and whole sound either way', async ({ openPage, origin }) => {
  const other = await startTestOrigin();
  onTestFinished(() => other.close());
  origin.station('/full', STATION);
  const accesses = ['full', 'refuses-header', 'hides-interval'];
  for (const access of accesses) other.station(`/${access}`, { ...STATION, access });
  const uris = [origin.url('/full'), ...accesses.map((access) => other.url(`/${access}`))];
  const page = await openPage({ entry });
  await page.evaluate((uris) => uris.forEach((uri) => app.open([{ uri }])), uris);
  await page.waitFor(() => app.opened.every(({ player }) => player.bufferedPositionMs > 2000));

  // The first plays across the place where it changed connections, and the third across its refusal.
  await page.evaluate(() => {
    const [{ player }, , { player: refused }] = app.opened;
    for (const each of [player, refused]) each.play();
  });
  await page.waitFor(() => [0, 2].every((index) => app.opened[index].player.currentPositionMs > 1600));
  const [same, allowed, refused, hidden] = await page.evaluate(() => app.report());

  expect(same.events.map(({ entries, positionMs }) => [entries[0].title, positionMs])).toEqual([
    [STATION.titles[0].title, 0],
    ['Second', expect.closeTo(1480, -2.2)],
  ]);
  expect(same.tags).toEqual({ station: 'Test FM', title: 'Second' });
  expect(allowed.tags).toEqual({ station: 'Test FM', title: STATION.titles[0].title });
  for (const { tags } of [refused, hidden]) expect(tags).toEqual({ station: 'Test FM' });
  expect([same, allowed, refused, hidden].flatMap(({ problems }) => problems)).toEqual([]);
  const recordings = await Promise.all((await page.audioContextStates()).map((_, index) => page.audio(index)));
  const heard = recordings.filter(({ samples }) => findSound(samples));
  expect(heard).toHaveLength(2);
  for (const { samples, sampleRate } of heard) {
    expect([...findGaps(samples, sampleRate), ...findDiscontinuities(samples, sampleRate)]).toEqual([]);
    const [first, second] = findBeeps(samples, sampleRate);
    expect((second - first) / sampleRate).toBeCloseTo(1, 2);
  }
  const openOf = ({ requests }) =>
    Object.fromEntries(
      requests.filter(({ state }) => state === 'open').map(({ path, headers }) => [path, headers['icy-metadata']]),
    );
  expect(openOf(origin)).toStrictEqual({ '/full': '1' });
  expect(openOf(other)).toStrictEqual({ '/full': '1', '/refuses-header': undefined, '/hides-interval': undefined });
  expect([origin.openRequestCount, other.openRequestCount]).toEqual([1, 3]);
});

test('ID3, SCTE-35, emsg and camera motion reach the page at their times', async ({ openPage, origin }) => {
  const section = splice(6, spliceTime((START_TICKS + 90_000) % 2 ** 33));
  origin.route('/cues.ts', await buildTs({ timeMs: 300, tag: id3(['TIT2', 3, 'News']), section }));
  origin.route('/event.mp4', withEvent(emsg({ version: 0, timeMs: 200, id: 7 })));
  origin.route('/360.mp4', withCameraMotion([camm(0, 0, 1, 0), camm(0, 0, 2, 0), camm(0, 0, 3, 0)]));
  const items = [
    { uri: '/event.mp4', clip: { endMs: 300 } },
    { uri: '/cues.ts', clip: { startMs: 100, endMs: 500 } },
  ];
  const page = await openPage({ entry, workers: [new URL('motion-worker.ts', import.meta.url)] });
  await page.evaluate((items) => {
    app.open(items);
    app.open([{ uri: '/360.mp4' }], { createWorker: app.createMotionWorker });
    app.opened[0].player.play();
  }, items);

  await page.waitFor(() => app.motions.length > 0);
  await page.evaluate(() => app.opened[1].player.seekTo(950));
  await expect
    .poll(() => page.evaluate(() => app.motions))
    .toEqual([
      { motion: { type: 'orientation', timeUs: 0, vector: [0, 1, 0] } },
      { isReset: true },
      { motion: { type: 'orientation', timeUs: 1_000_000, vector: [0, 3, 0] } },
    ]);

  await page.waitFor(() => ['ended', 'idle'].includes(app.opened[0].player.playbackState));
  const [{ events, problems, tags }] = await page.evaluate(() => app.report());
  const find = (type) => events.find(({ entries }) => entries[0].type === type);
  expect(problems).toEqual([]);
  expect(events).toHaveLength(3);
  expect(find('emsg')).toMatchObject({ item: 0, positionMs: 200, entries: [{ id: 7 }] });
  expect(find('id3')).toMatchObject({ item: 1, positionMs: 200, entries: [{ values: ['News'] }] });
  expect(find('scte35').positionMs + find('scte35').entries[0].timeUntilSpliceMs).toBeCloseTo(900, 0);
  for (const { atMs, positionMs } of events) expect(atMs).toBeGreaterThanOrEqual(positionMs - 1);
  expect(tags.title).toBe('News');
  expect(origin.requests.filter(({ headers }) => 'icy-metadata' in headers)).toEqual([]);
});
