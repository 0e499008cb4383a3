import { MetadataRenderer } from '@exoweb/exoplayer';
import { readFixture } from '@exoweb/fixtures';
import { CapturingRenderer, FakeClock } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { loadedMetadataFormats } from '../../metadata/metadata-rig';
import { HlsRig } from '../hls-rig';
import { EPOCH, iso, playlist } from './tracker-rig';

const uris = new TextDecoder().decode(readFixture('hls/ts/index.m3u8')).match(/^[^#\n].*/gm);
const range = (id, atMs) => `#EXT-X-DATERANGE:ID="${id}",START-DATE="${iso(EPOCH + atMs)}"`;

/** Plays the fixture's four segments under the playlist that `describe(nowMs)` gives the options of. */
function play(describe) {
  const clock = new FakeClock();
  const files = {
    get 'hls/ts/live.m3u8'() {
      const text = playlist({ seconds: 1, date: (n) => EPOCH + n * 1000, ...describe(clock.nowMs()) });
      return text.replace(/^s(\d)\.ts/gm, (_, n) => uris[n]);
    },
  };
  const metadata = new MetadataRenderer({ metadataFormats: loadedMetadataFormats });
  const renderers = [new CapturingRenderer('video'), new CapturingRenderer('audio'), metadata];
  const rig = new HlsRig('hls/ts/live.m3u8', { clock, files, renderers });
  const events = [];
  rig.player.on('timedMetadata', ({ positionMs, entries }) =>
    events.push([entries[0].id, positionMs, Math.abs(rig.player.currentPositionMs - positionMs) < 50]),
  );
  return { rig, events };
}

test('date ranges fire once each, on time', async () => {
  const { rig, events } = play(() => ({ count: 4, tail: [range('b', 2500), range('a', 0), '#EXT-X-ENDLIST'] }));
  await rig.playOut();
  expect(events).toEqual([
    ['a', 0, true],
    ['b', 2500, true],
  ]);
});

test('so does one that a refresh adds, in a live stream that then ends', async () => {
  const { rig, events } = play((nowMs) => ({
    count: nowMs < 1000 ? 3 : 4,
    tail: [nowMs >= 1000 && range('added', 2500), nowMs >= 2000 && '#EXT-X-ENDLIST'],
  }));
  await rig.playOut();
  expect([events, rig.stallCount]).toEqual([[['added', 2500, true]], 0]);
});

test('a live stream that stops plays what it has, and then fails', async () => {
  const { rig } = play(() => ({ count: 4 }));
  expect((await rig.failure()).code).toBe('live-stalled');
});
