import { describe, expect, test } from 'vitest';
import { drain, periodRig, ticks, times, URI } from './period-rig';
import { toyFile } from './toy-container';

const file = toyFile();

describe('steps', () => {
  test('bring about a second each, on one connection that stays open between them', async () => {
    const { period, clock, network, loadTo, video, audio } = await periodRig(file);
    await clock.advance(600_000);
    expect(period.isLoading).toBe(false);
    expect(period.bufferedPositionUs).toBeGreaterThanOrEqual(1e6);
    expect(period.bufferedPositionUs).toBeLessThan(1.5e6);
    await loadTo(Infinity);
    expect([times(drain(video)), times(drain(audio))]).toEqual([ticks(0, 60), ticks(0, 60)]);
    expect([video.read(), audio.read()]).toEqual(['end', 'end']);
    expect(network.requests.map(({ state }) => state)).toEqual(['complete']);
  });

  test('stop at 1 MiB, even inside one huge chunk', async () => {
    const { period } = await periodRig(toyFile({ seconds: 2, frameBytes: 300_000 }), { network: { chunkBytes: 1e9 } });
    expect(period.isLoading).toBe(false);
    expect(period.bufferedBytes).toBe(3 * 300_100);
  });

  test.each([
    ['short', 50_000, 1],
    ['long', 3_000_000, 2],
  ])('follow a %s jump forward in the quicker way', async (_, bytes, requestCount) => {
    const padded = toyFile({ seconds: 4, padding: { atSeconds: 2, bytes } });
    const { loadTo, video, network } = await periodRig(padded, { network: { bitsPerSecond: 10e6 } });
    await loadTo(Infinity);
    expect(times(drain(video))).toEqual(ticks(0, 4));
    expect(network.requests).toHaveLength(requestCount);
  });

  test('end with a release, after which nothing is called, held or scheduled', async () => {
    const { period, source, network, clock, stats } = await periodRig(file, { network: { bitsPerSecond: 1e6 } });
    expect(period.isLoading).toBe(true);
    source.releasePeriod(period);
    const { updateCount } = stats;
    expect([network.openRequestCount, clock.pendingTaskCount, period.bufferedBytes]).toEqual([0, 0, 0]);
    await clock.advance(10_000);
    expect([stats.updateCount, network.requests.length, period.error]).toEqual([updateCount, 1, undefined]);
  });
});

describe('failures', () => {
  test('a connection that dies is resumed with no sample lost', async () => {
    const { network, loadTo, video } = await periodRig(file);
    network.addFault({ atPosition: 1_000_000 });
    await loadTo(Infinity);
    expect(times(drain(video))).toEqual(ticks(0, 60));
    expect(network.requests.map(({ position }) => position)).toEqual([0, 1_000_000]);
  });

  test('what was loaded stays readable after an error, and a seek tries again', async () => {
    const { network, period, loadUntil, loadTo, video } = await periodRig(file);
    network.addFault({ atPosition: 1_000_000, times: 4 });
    await loadUntil(() => period.error !== undefined);
    expect(period.error!.code).toBe('io-network');
    expect(times(drain(video))).toEqual(ticks(0, 19.4));
    expect(video.read()).toBeUndefined();
    period.seekTo(18e6);
    expect(period.error).toBeUndefined();
    await loadTo(Infinity);
    expect(times(drain(video))).toEqual(ticks(18, 60));
  });

  test('samples before damage in the very first bytes can be played', async () => {
    const { period, video, window } = await periodRig(toyFile({ damageAtSeconds: 0.2 }));
    expect(period.error!.message).toBe('container-malformed: a record is damaged (in https://media.test/film.toy?…)');
    expect(times(drain(video))).toEqual(ticks(0, 0.2));
    expect(window().durationUs).toBe(60e6);
  });

  test('a seek past damage plays on, with a new extractor', async () => {
    const { period, video, loadUntil, loadTo } = await periodRig(toyFile({ damageAtSeconds: 5 }));
    const groups = period.trackGroups;
    await loadUntil(() => period.error !== undefined);
    expect(period.seekTo(41e6)).toBe(41e6);
    await loadTo(Infinity);
    expect(times(drain(video))).toEqual(ticks(40, 60));
    expect(period.trackGroups).toBe(groups);
  });

  test('a file that changes between seeks is an error', async () => {
    const { period, network, loadUntil } = await periodRig(file);
    network.setResource(URI, toyFile({ seconds: 61 }));
    period.seekTo(40e6);
    await loadUntil(() => period.error !== undefined);
    expect(period.error!.code).toBe('io-bad-response');
  });

  const live = toyFile({ seconds: 10, hasDuration: false, isSeekable: false });
  const liveNetwork = { hidesLength: true, ignoresRanges: true };

  test('a live stream that is cut is joined afresh, and its time runs on', async () => {
    const { network, loadTo, video } = await periodRig(live, { network: liveNetwork });
    network.addFault({ atPosition: 206_000 });
    await loadTo(Infinity);
    expect(network.requests.map(({ position }) => position)).toEqual([0, 0]);
    expect(times(drain(video))).toEqual(ticks(0, 14));
  });

  test('a live stream that gives only its header from then on fails in the end', async () => {
    const { network, period, loadUntil } = await periodRig(live, { network: liveNetwork });
    network.addFault({ atPosition: 206_000 });
    network.addFault({ atPosition: 1000, times: Infinity });
    await loadUntil(() => period.error !== undefined);
    expect(network.requests).toHaveLength(7);
  });
});

describe('discarding', () => {
  test('keeps the GOP being played, with its sound, so a seek back in it needs no request', async () => {
    const { period, loadTo, video, audio, network } = await periodRig(file);
    await loadTo(10e6);
    for (const stream of [video, audio]) drain(stream, 8e6);
    const bytes = period.bufferedBytes;
    period.discardBuffer(7.5e6, false);
    expect(bytes - period.bufferedBytes).toBe(60 * 5100);
    period.seekTo(6.1e6);
    expect([video.peek(), audio.peek()]).toMatchObject([{ timeUs: 6e6 }, { timeUs: 6.1e6 }]);
    expect(network.requests).toHaveLength(1);
  });

  test('gives up a large GOP, unless asked to keep it', async () => {
    const heavy = toyFile({ seconds: 5, gopSeconds: 5, frameBytes: 200_000, tracks: [{ type: 'video' }] });
    const { period, loadTo, video } = await periodRig(heavy, { network: { chunkBytes: 1e6 } });
    await loadTo(Infinity);
    drain(video);
    period.discardBuffer(4.5e6, true);
    expect(period.bufferedBytes).toBe(50 * 200_000);
    period.discardBuffer(4.5e6, false);
    expect(period.bufferedBytes).toBe(5 * 200_000);
  });
});
