import { defaultMetadataFormats } from '@exoweb/extractor';
import { expect, test } from 'vitest';
import { DateRangePeriod } from '../../../../../packages/source-hls/src/tracker/date-range-period';
import { EPOCH, iso, onTime, sliding, track, vod } from './tracker-rig';

const parse = await defaultMetadataFormats.find(({ codecs }) => codecs.includes('date-range')).load();
const range = (id, startMs, more = '') => `#EXT-X-DATERANGE:ID="${id}",START-DATE="${iso(startMs)}"${more}`;

/** A period of date ranges over one with no tracks. */
async function open(serve) {
  const rig = track(serve);
  await rig.clock.advance();
  const nothing = () => undefined;
  const selectTracks = (_, positionUs) => ({ streams: [], positionUs });
  const child = { trackGroups: [], prepare: nothing, release: nothing, selectTracks, seekTo: (timeUs) => timeUs };
  const period = new DateRangePeriod(child, rig.tracker.dateRanges);
  const updates = [];
  period.prepare(0, () => updates.push(rig.clock.nowMs()));
  let current;
  const readAt = (seconds) => {
    const positionUs = seconds * 1e6;
    [current] = period.selectTracks([{ selection: { group: period.trackGroups[0] }, current }], positionUs).streams;
    period.reevaluate({ positionUs, speed: 1 });
    const entries = [];
    for (let next = current.read(); typeof next === 'object'; next = current.read()) {
      entries.push({ at: next.timeUs / 1e6, ...parse(next)[0] });
    }
    return entries;
  };
  return { ...rig, period, updates, readAt, peek: () => current.peek() };
}

test('each range is given once at its start, and again after a seek back', async () => {
  const tail = [
    range('b', EPOCH + 7000, ',CLASS="show",END-ON-NEXT=YES'),
    range('c', EPOCH + 9000, ',CLASS="show",END-ON-NEXT=YES'),
    range('a', EPOCH + 3000, ',CLASS="ad",DURATION=1.5,X-AD-ID="7"'),
    range('under way', EPOCH - 1000, ',DURATION=5'),
    range('over', EPOCH - 9000, ',DURATION=5'),
  ];
  const { period, readAt, peek } = await open(() => vod({ date: (n) => EPOCH + n * 2000, tail }));
  expect(readAt(0)).toMatchObject([
    { at: 0, id: 'under way' },
    {
      at: 3,
      type: 'date-range',
      id: 'a',
      class: 'ad',
      startUnixTimeMs: EPOCH + 3000,
      durationMs: 1500,
      attributes: { 'X-AD-ID': '7' },
    },
    { at: 7, id: 'b', durationMs: 2000 },
    { at: 9, id: 'c' },
  ]);
  expect([readAt(1), peek()]).toEqual([[], 'end']);
  period.seekTo(6e6);
  expect(readAt(6).map(({ id }) => id)).toEqual(['b', 'c']);
});

test('ranges follow dates that jump', async () => {
  const date = (n) => EPOCH + n * 2000 + (n >= 2 ? 60_000 : 0);
  const tail = [range('within', EPOCH + 30_000), range('after', date(3) + 500)];
  expect((await open(() => vod({ date, tail }))).readAt(0).map(({ at }) => at)).toEqual([4, 6.5]);
});

test('the track is offered when a refresh brings a range, and gives what later ones add or withdraw', async () => {
  const rig = await open(({ nowMs }) => {
    const tail = [
      nowMs >= 2000 && range('break', onTime(108)),
      nowMs === 2000 && range('withdrawn', onTime(109)),
      nowMs >= 4000 && range('break', onTime(108), ',DURATION=30'),
      nowMs >= 6000 && range('late', onTime(107)),
    ];
    return sliding(nowMs, { date: onTime, tail });
  });
  expect(rig.period.trackGroups).toEqual([]);
  await rig.clock.advance(2000);
  expect([rig.updates, rig.period.trackGroups]).toMatchObject([[2000], [{ type: 'metadata' }]]);
  expect(rig.readAt(66)).toEqual([]);
  await rig.clock.advance(2000);
  expect(rig.readAt(72)).toMatchObject([{ at: 76, id: 'break', durationMs: 30_000 }]);
  await rig.clock.advance(6000);
  expect([rig.readAt(76), rig.peek()]).toMatchObject([[{ at: 74, id: 'late' }], undefined]);
  rig.period.release();
  await rig.clock.advance(4000);
  expect(rig.updates.at(-1)).toBe(10_000);
});

test.each(['', '{', 'null', '{"id":1}'])('a sample of %j is malformed', (text) => {
  expect(() => parse({ data: new TextEncoder().encode(text) })).toThrow('metadata-malformed');
});
