import { PlaybackError, sleep } from '@exoweb/common';
import { readFixture } from '@exoweb/fixtures';
import { extractAll, FakeClock, FakeDataSource } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
// Importing takes real time, which a FakeClock does not wait for.
import '../../../../packages/exoplayer/src/source/progressive/icy/station';
import { loadedFormats } from '../loaded-formats';
import { bits, bytes } from './build-metadata';
import { metadataPlayer } from './metadata-rig';

const MP3 = readFixture('radio/station.mp3');
const BYTES_PER_MS = 8;
const BURST_BYTES = 12_000;
const INTERVAL = 1000;
const TITLES = { 0: 'First', 1250: 'Second', 4000: 'Third' };

/** A live station on the fake clock. A title's block comes at the first interval after its time. */
function fakeStation(clock, { sound = MP3, headers = {}, chunkBytes = 700, ...behaviour }) {
  const requests = [];
  const open = async (spec, signal) => {
    const hasBlocks = spec.headers?.['icy-metadata'] === '1' || !!behaviour.alwaysHasBlocks;
    const request = { hasBlocks, signal, isCut: false, isOver: false };
    requests.push(request);
    await sleep(clock, hasBlocks ? (behaviour.titledDelayMs ?? 80) : 40, signal);
    request.isOver = hasBlocks && !!behaviour.refusesHeader;
    if (request.isOver) throw new PlaybackError('io-network', 'refused');
    const source = hasBlocks && behaviour.titledSound ? behaviour.titledSound : sound;
    const start = Math.max(0, Math.floor(clock.nowMs() - 40) * BYTES_PER_MS);
    let [offset, queued] = [start, bytes()];
    const read = async () => {
      if (queued.length === 0) {
        request.isOver = offset === source.length;
        if (request.isOver) return undefined;
        const untilBlock = INTERVAL - ((offset - start) % INTERVAL);
        const part = source.subarray(offset, offset + Math.min(untilBlock, 400));
        offset += part.length;
        await sleep(clock, Math.max(0, (offset - BURST_BYTES) / BYTES_PER_MS - clock.nowMs()), signal);
        if (request.isCut) throw new PlaybackError('io-network', 'cut');
        const [, title] = Object.entries(TITLES).findLast(([timeMs]) => timeMs * BYTES_PER_MS <= offset);
        const block = bytes(2, `StreamTitle='${title}';`.padEnd(32, '\0'));
        queued = hasBlocks && part.length === untilBlock ? bytes(part, block) : part;
      }
      const chunk = queued.subarray(0, chunkBytes);
      queued = queued.subarray(chunkBytes);
      return chunk;
    };
    const interval = hasBlocks && !behaviour.hidesInterval && { 'icy-metaint': String(INTERVAL) };
    const name = Buffer.from('Rádio Um').toString('latin1');
    return { uri: spec.uri, totalLength: undefined, headers: { 'icy-name': name, ...interval, ...headers }, read };
  };
  return { open, requests };
}

function tuneIn(options = {}) {
  const clock = new FakeClock();
  const dataSource = fakeStation(clock, options);
  const rig = metadataPlayer([{ uri: 'radio' }], { clock, dataSource, containerFormats: loadedFormats });
  const { requests } = dataSource;
  return { ...rig, requests, openRequests: () => requests.filter(({ signal, isOver }) => !signal.aborted && !isOver) };
}

const titlesOf = ({ events }) => events.map(({ entries, positionMs }) => [entries[0].title, positionMs]);
const near = (timeMs) => expect.closeTo(timeMs, -2.2);
const ALL_TITLES = [
  ['First', 0],
  ['Second', near(1300)],
  ['Third', near(4050)],
];

/** Checks that every frame was played once, with no stall. */
async function expectWholeSound(rig, sound = MP3) {
  await rig.playUntil({ state: 'ended' });
  const join = (samples) => Buffer.concat(samples.map(({ data }) => data));
  const { samples } = (await extractAll(sound)).tracks[0];
  expect(join(rig.audio.presented.map(({ sample }) => sample)).equals(join(samples))).toBe(true);
  expect(rig.states).toEqual(['buffering', 'ready', 'ended']);
  expect(rig.warnings).toEqual([]);
}

test.each([700, 31])('moves to a connection with titles at the exact byte, in reads of %i', async (chunkBytes) => {
  const rig = tuneIn({ chunkBytes });
  await rig.playUntil({ positionMs: 1000 });
  expect(rig.openRequests()).toMatchObject([{ hasBlocks: true }]);
  expect(rig.player.mediaMetadata).toEqual({ station: 'Rádio Um', title: 'First' });
  await expectWholeSound(rig);
  expect(titlesOf(rig)).toEqual(ALL_TITLES);
  expect(rig.player.mediaMetadata.title).toBe('Third');
  expect(rig.requests).toMatchObject([{ hasBlocks: false }, { hasBlocks: true }]);
});

test('does not wait for the connection with titles', async () => {
  const rig = tuneIn({ titledDelayMs: 2000 });
  await rig.playUntil({ state: 'ready' });
  expect(rig.clock.nowMs()).toBeLessThan(50);
  await expectWholeSound(rig);
  expect(titlesOf(rig).map(([title]) => title)).toEqual(['Second', 'Third']);
});

test('strips a first reply that has blocks, with no other request', async () => {
  const rig = tuneIn({ alwaysHasBlocks: true, titledDelayMs: 40 });
  await expectWholeSound(rig);
  expect(titlesOf(rig)).toEqual(ALL_TITLES);
  expect(rig.requests).toHaveLength(1);
});

test('fails if the first reply has blocks at an interval that is no number', async () => {
  const rig = tuneIn({ alwaysHasBlocks: true, headers: { 'icy-metaint': 'often' } });
  await rig.playUntil({ error: true });
  expect(rig.player.error.code).toBe('io-bad-response');
  expect(rig.openRequests()).toEqual([]);
});

test.each([
  ['refuses the header', { refusesHeader: true }],
  ['hides its interval', { hidesInterval: true }],
  ['sends other sound with its titles', { titledSound: MP3.toReversed() }],
])('a station that %s plays whole, without titles', async (_, behaviour) => {
  const rig = tuneIn(behaviour);
  await expectWholeSound(rig);
  expect(rig.events).toEqual([]);
  expect(rig.player.mediaMetadata).toEqual({ station: 'Rádio Um' });
  expect(rig.openRequests()).toEqual([]);
});

test('asks for titles at once after a cut, and does not repeat the one that is playing', async () => {
  const rig = tuneIn();
  await rig.playUntil({ positionMs: 1500 });
  rig.requests[1].isCut = true;
  await rig.runUntil({ state: 'ended' });
  expect(rig.requests.map(({ hasBlocks }) => hasBlocks)).toEqual([false, true, true]);
  // The new connection starts with a burst of what has been heard, which makes the rest that much later.
  expect(titlesOf(rig)).toEqual([...ALL_TITLES.slice(0, 2), ['Third', expect.closeTo(5450, -2.5)]]);
});

test('closes a connection with titles that never matches', async () => {
  const rig = tuneIn({ titledSound: MP3.toReversed(), chunkBytes: 6 });
  await rig.playUntil({ positionMs: 2000 });
  expect(rig.openRequests()).toMatchObject([{ hasBlocks: false }]);
});

test('stopping closes both connections', async () => {
  const rig = tuneIn({ titledSound: MP3.toReversed() });
  await rig.playUntil({ positionMs: 500 });
  expect(rig.openRequests()).toHaveLength(2);
  rig.player.stop();
  await rig.clock.advance(1);
  expect(rig.openRequests()).toEqual([]);
});

test('an AAC station that starts in the middle of a frame has its titles', async () => {
  const { samples } = (await extractAll(readFixture('aac.m4a'))).tracks[0];
  const header = (length) => bytes(0xff, 0xf1, 0x50, bits([6, 0x20], [13, length + 7], [13, 0x1ffc]));
  const sound = bytes(...samples.map(({ data }) => bytes(header(data.length), data))).subarray(50);
  const rig = tuneIn({ sound, headers: { 'content-type': 'audio/aacp' } });
  await expectWholeSound(rig, sound);
  expect(titlesOf(rig).slice(0, 2)).toEqual([
    ['First', 0],
    ['Second', near((10_000 / sound.length) * 4040)],
  ]);
});

test('an Ogg station is left as it is', async () => {
  const sound = readFixture('ogg/opus.opus');
  const rig = tuneIn({ sound, headers: { 'content-type': 'application/ogg' } });
  await expectWholeSound(rig, sound);
  expect(rig.requests).toHaveLength(1);
  expect(rig.player.mediaMetadata.station).toBe('Rádio Um');
});

test.each([
  ['of unknown length', { hidesLength: true, headers: { 'content-type': 'audio/mpeg' } }],
  ['that names its station', { headers: { 'icy-name': 'Archive' } }],
])('a file %s is not asked for titles', async (_, options) => {
  const clock = new FakeClock();
  const dataSource = new FakeDataSource({ clock, resources: { file: MP3 }, ...options });
  const rig = metadataPlayer([{ uri: 'file' }], { clock, dataSource, containerFormats: loadedFormats });
  await expectWholeSound(rig);
  expect(dataSource.requests.map(({ spec }) => spec.headers)).toEqual([undefined]);
});
