import { HttpDataSource } from '@exoweb/datasource';
import { FakeClock } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { BASE, layout, playlist, status, track } from './tracker-rig';

/** Ten parts of 200 ms make a segment, and 200 parts exist at first. Every fifth is independent. */
const partsAt = (nowMs) => 200 + Math.floor(nowMs / 200);

function write(partCount, { skipped = 0, control = '', holdBack = 0.6 } = {}) {
  const open = Math.floor(partCount / 10);
  const parts = (n, length) =>
    Array.from({ length }, (_, i) => `#EXT-X-PART:DURATION=0.2,URI="p${n}.${i}"${i % 5 ? '' : ',INDEPENDENT=YES'}`);
  const last = `LAST-MSN=${Math.floor((partCount - 1) / 10)},LAST-PART=${(partCount - 1) % 10}`;
  return playlist({
    first: open - 10 + skipped,
    count: 10 - skipped,
    head: [
      '#EXT-X-PART-INF:PART-TARGET=0.2',
      `#EXT-X-SERVER-CONTROL:CAN-BLOCK-RELOAD=YES,PART-HOLD-BACK=${holdBack}${control}`,
      skipped && `#EXT-X-SKIP:SKIPPED-SEGMENTS=${skipped}`,
    ],
    before: (n) => n === open - 1 && parts(n, 10).join('\n'),
    tail: [
      ...parts(open, partCount % 10),
      `#EXT-X-PRELOAD-HINT:TYPE=PART,URI="p${open}.${partCount % 10}"`,
      `#EXT-X-RENDITION-REPORT:URI="w",${last}`,
    ],
  }).replace(/SEQUENCE:\d+/, `SEQUENCE:${open - 10}`);
}

const origin =
  (options = {}) =>
  async ({ query, nowMs, wait }) => {
    const wanted = query.has('_HLS_msn') ? query.get('_HLS_msn') * 10 + Number(query.get('_HLS_part')) + 1 : 0;
    if (wanted > partsAt(nowMs)) await wait((wanted - 200) * 200 - nowMs);
    return write(Math.max(wanted, partsAt(nowMs)), { ...options, skipped: query.has('_HLS_skip') ? 3 : 0 });
  };

test('each request waits at the server for the next part, with time allowed for that', async () => {
  const rig = track(origin(), { variants: ['v?token=a%2Fb'] });
  await rig.clock.advance(2100);
  expect(rig.requests.slice(-3).map(({ search }) => search)).toEqual([
    '?token=a%2Fb&_HLS_msn=20&_HLS_part=8',
    '?token=a%2Fb&_HLS_msn=20&_HLS_part=9',
    '?token=a%2Fb&_HLS_msn=21&_HLS_part=0',
  ]);
  expect(rig.requests.at(-1).spec.holdMs).toBe(6000);
  const endsUs = rig.windows.map((window) => window.positionInFirstPeriodUs + window.durationUs);
  expect(endsUs).toEqual(Array.from({ length: 11 }, (_, i) => 80e6 + i * 200_000));
  rig.lifetime.abort();
  expect(rig.requests.at(-1).signal.aborted).toBe(true);
});

test('HTTP adds the hold to its timeout', async () => {
  const clock = new FakeClock();
  const fetch = (_, { signal }) => new Promise((_, reject) => signal.addEventListener('abort', reject));
  let error;
  new HttpDataSource({ clock, fetch })
    .open({ uri: `${BASE}v`, holdMs: 6000 }, new AbortController().signal)
    .catch((thrown) => (error = thrown));
  await clock.runUntil(() => error);
  expect([error.code, clock.nowMs()]).toEqual(['io-timeout', 14_000]);
});

test.each([
  [0.8, 19],
  [0.6, 19.4],
  [1, 19],
])('a hold-back of %f s starts at %f s: on an independent part if one is near', async (holdBack, seconds) => {
  const rig = track(origin({ holdBack }));
  await rig.clock.advance();
  expect(rig.windows[0]).toMatchObject({ defaultPositionUs: seconds * 1e6, live: { targetOffsetMs: holdBack * 1000 } });
});

test.each([
  [',CAN-SKIP-UNTIL=12', 'YES'],
  [',CAN-SKIP-UNTIL=12,CAN-SKIP-DATERANGES=YES', 'v2'],
])('delta updates give whole playlists (%s)', async (control, skip) => {
  const rig = track(origin({ control }));
  const watch = rig.watch('v');
  await rig.clock.advance(4100);
  expect(rig.requests.slice(1).filter(({ search }) => !search.endsWith(`&_HLS_skip=${skip}`))).toEqual([]);
  expect(layout(watch)).toEqual(Array.from({ length: 10 }, (_, i) => [12 + i, 64 + 2 * i, 0]));
});

test.each([
  ['a delta that does not apply', () => write(400, { skipped: 3 })],
  ['a refusal', () => status(400)],
])('%s is followed at once by a plain request', async (_, reply) => {
  const control = ',CAN-SKIP-UNTIL=12';
  const rig = track(({ query, nowMs }) => (query.size > 0 ? reply() : write(partsAt(nowMs), { control })));
  const watch = rig.watch('v', 'main', true);
  await rig.clock.advance(1000);
  expect(rig.requests[2]).toMatchObject({ search: '', atMs: rig.requests[1].atMs });
  expect([watch.takeError(), watch.playlist.endUs >= 80.8e6]).toEqual([undefined, true]);
});

test('a server that ignores directives is not hammered', async () => {
  const rig = track(({ nowMs }) => write(partsAt(nowMs)));
  await rig.clock.advance(2000);
  expect(rig.requests.length).toBeLessThanOrEqual(31);
  expect(rig.windows.length).toBeGreaterThanOrEqual(10);
});

test('a switch asks for the part that the rendition report names', async () => {
  const rig = track(origin());
  await rig.clock.advance(700);
  const watch = rig.watch('w');
  await rig.clock.advance();
  expect(rig.requests.find(({ name }) => name === 'w').search).toBe('?_HLS_msn=20&_HLS_part=2');
  expect(watch.playlist.endUs).toBe(80.6e6);
  expect(rig.requests.findLast(({ name }) => name === 'v').signal.aborted).toBe(true);
});

test("the first window is not made from a cache's old copy", async () => {
  const rig = track((request) =>
    request.query.size ? origin()(request) : { text: write(185), headers: { age: '3' } },
  );
  await rig.clock.advance();
  expect(rig.requests[1].search).toBe('?_HLS_msn=19&_HLS_part=9');
  expect([rig.windows.length, rig.watch('v').playlist.openSegment.mediaSequence]).toEqual([1, 20]);
});

test('a stream that stops is reported, though its server holds each request', async () => {
  const rig = track(async ({ query, wait }) => (query.size ? wait(6000).then(() => status(503)) : write(200)));
  const watch = rig.watch('v');
  await rig.clock.advance(8100);
  expect(watch.takeError().code).toBe('live-stalled');
});
