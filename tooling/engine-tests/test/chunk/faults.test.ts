import { PlaybackError } from '@exoweb/common';
import { describe, expect, test } from 'vitest';
import { ChunkRig, httpFault, range } from './chunk-rig';

const inMiddle = ({ index }) => index === 2 || index === 3;
const SHORT_BUFFER = { minBufferMs: 2000, maxBufferMs: 2000 };

describe('a gap', () => {
  test('is filled from another encoding', async () => {
    const rig = new ChunkRig({ isGap: (segment) => inMiddle(segment) && segment.encodingIndex === 0 });
    await rig.expectFlawless();
    expect(rig.loads()).toEqual(['0:0', '0:1', '1:2', '1:3', '0:4', '0:5']);
  });

  test.each([undefined, SHORT_BUFFER])('in the sound alone is played through', async (buffering) => {
    const rig = new ChunkRig({ buffering, audio: 'separate', isGap: (s) => inMiddle(s) && s.streamId !== 'video' });
    await rig.playUntil({ state: 'ended' });
    expect(rig.shownMs).toEqual(range(0, 12_000));
    expect(rig.heardMs).toEqual([
      [0, 4000],
      [8000, 12_000],
    ]);
    await rig.releaseAndCheck();
  });

  test.each([
    ['muxed', undefined],
    ['separate', SHORT_BUFFER],
  ])('in every stream is jumped, with %s sound', async (audio, buffering) => {
    const rig = new ChunkRig({ audio, buffering, isReordered: true, isGap: inMiddle });
    await rig.playUntil({ state: 'ended' });
    expect(rig.shownMs).toEqual([...range(0, 4000), ...range(8000, 12_000)]);
    expect(rig.heardMs).toEqual([
      [0, 4000],
      [8000, 12_000],
    ]);
    expect(rig.clock.nowMs()).toBeLessThan(9000);
    await rig.releaseAndCheck();
  });

  test('that a seek lands in is left at its end', async () => {
    const rig = new ChunkRig({ isGap: inMiddle });
    rig.player.seekTo(4500);
    await rig.runUntil({ state: 'ready' });
    expect([rig.player.currentPositionMs, rig.shownMs]).toEqual([8000, [8000]]);
    await rig.releaseAndCheck();
  });

  test.each([
    ['start', ({ index }) => index < 4, range(8000, 12_000)],
    ['end', ({ index }) => index > 1, range(0, 4000)],
  ])('at the %s is passed', async (_, isGap, shownMs) => {
    const rig = new ChunkRig({ isGap });
    await rig.playUntil({ state: 'ended' });
    expect([...new Set(rig.shownMs)]).toEqual(shownMs);
    expect(rig.clock.nowMs()).toBeLessThan(5000);
    await rig.releaseAndCheck();
  });
});

test.each(['video', 'audio-en'])(
  'an error in %s waits until the buffer has played, and prepare resumes',
  async (id) => {
    let isDown = true;
    const getFault = ({ streamId, index }) => (isDown && streamId === id && index === 3 ? httpFault(404) : undefined);
    const rig = new ChunkRig({ audio: 'separate', bitsPerSecond: 8e6, getFault });
    await rig.playUntil({ error: true });
    expect(rig.player.error.httpStatus).toBe(404);
    expect(rig.shownMs.slice(0, 30)).toEqual(range(0, 6000));
    expect(rig.player.currentPositionMs).toBeCloseTo(6000, -3);
    isDown = false;
    rig.player.prepare();
    await rig.playUntil({ state: 'ended' });
    expect([...new Set(rig.shownMs)]).toEqual(range(0, 12_000));
    await rig.releaseAndCheck();
  },
);

test('an error is raised when it follows a stretch with no media, which must not play on blank', async () => {
  const mapSample = (sample, _, { index }) => (index === 0 ? sample : undefined);
  const getFault = ({ index }) => (index === 2 ? httpFault(404) : undefined);
  const rig = new ChunkRig({ durationMs: 60_000, mapSample, getFault });
  await rig.playUntil({ error: true });
  expect(rig.player.error.httpStatus).toBe(404);
  expect(rig.player.currentPositionMs).toBeLessThan(11_000);
  await rig.releaseAndCheck();
});

describe('damage', () => {
  const damage = (isDamaged) => (sample, _, segment) => {
    if (isDamaged(segment)) throw new PlaybackError('container-malformed', 'bad bytes');
    return sample;
  };

  test('in one segment is passed over', async () => {
    const rig = new ChunkRig({ ladder: [1e6], mapSample: damage(({ index }) => index === 2) });
    await rig.playUntil({ state: 'ended' });
    expect(rig.shownMs).toEqual([...range(0, 4000), ...range(6000, 12_000)]);
    expect(rig.warnings).toHaveLength(1);
    await rig.releaseAndCheck();
  });

  test('in four in a row is an error', async () => {
    const rig = new ChunkRig({ ladder: [1e6], mapSample: damage(({ index }) => index >= 1) });
    await rig.playUntil({ error: true });
    expect([rig.player.error.code, rig.shownMs]).toEqual(['container-malformed', range(0, 2000)]);
    await rig.releaseAndCheck();
  });
});

describe('a time that leaps', () => {
  const leap = (byUs, isHit) => (sample, format, segment) =>
    isHit(sample, format, segment) ? { ...sample, timeUs: sample.timeUs + byUs } : sample;

  test.each([
    ['video', 3600e6, 2400],
    ['video', -3600e6, 2000],
    ['video', 7e6, 2400],
    ['video', 3600e6, 0],
    ['audio', 3600e6, 2400],
    ['audio', 7e6, 3840],
    ['audio', -5e6, 2400],
  ])('in one sample of %s, by %i µs at %i ms, is put right', async (type, byUs, atMs) => {
    const mapSample = leap(byUs, (sample, format) => format.type === type && sample.timeUs === atMs * 1000);
    const rig = new ChunkRig({ durationMs: 6400, mapSample });
    await rig.expectFlawless(6400);
    expect(rig.warnings.map(({ code }) => code)).toEqual(['container-malformed']);
  });

  test.each([3600e6, -3600e6, -4e6])('by %i µs for good is carried on from', async (byUs) => {
    const rig = new ChunkRig({ durationMs: 8000, mapSample: leap(byUs, (_, __, { index }) => index >= 2) });
    await rig.expectFlawless(8000);
    expect(rig.warnings).toHaveLength(1);
  });
});

describe('out of the live window', () => {
  const live = { windowMs: 10_000, minSpeed: 1, maxSpeed: 1 };
  const options = { live, durationMs: undefined, ladder: [1e6], audio: 'separate' };
  const expectNearEdge = (rig) => expect(rig.source.liveEdgeUs / 1000 - rig.currentMs).toBeLessThan(8000);

  test('an outage is followed by a jump toward the edge', async () => {
    const rig = new ChunkRig(options);
    rig.player.play();
    await rig.clock.advance(1000);
    rig.link.bitsPerSecond = 0;
    await rig.clock.advance(30_000);
    rig.link.bitsPerSecond = 20e6;
    await rig.clock.advance(5000);
    expectNearEdge(rig);
    expect(rig.player.isPlaying).toBe(true);
    await rig.releaseAndCheck();
  });

  test('a pause keeps its place, and what is loaded plays before the jump', async () => {
    const rig = new ChunkRig({ ...options, buffering: { minBufferMs: 4000, maxBufferMs: 4000 } });
    await rig.clock.advance(40_000);
    expect(rig.shownMs).toEqual([4000]);
    rig.player.play();
    await rig.clock.advance(6000);
    expect(rig.shownMs.slice(0, 20)).toEqual(range(4000, 8000));
    expectNearEdge(rig);
    await rig.releaseAndCheck();
  });
});

test('a player that is paused with all loaded sleeps, and one released in mid-load leaves nothing', async () => {
  const loaded = new ChunkRig({ hasText: true });
  loaded.select({ preferredTextLanguages: ['en'] });
  await loaded.clock.advance(5000);
  expect(loaded.clock.pendingTaskCount).toBe(0);
  await loaded.releaseAndCheck();

  const loading = new ChunkRig({ audio: 'separate', bitsPerSecond: 1e4 });
  await loading.clock.runUntil(() => loading.source?.dataSource.requests.length === 2);
  expect(loading.source.dataSource.openRequestCount).toBe(2);
  await loading.releaseAndCheck();
});
