import { PlaybackError } from '@exoweb/common';
import type { ContainerFormat } from '@exoweb/extractor';
import { describe, expect, test, vi } from 'vitest';
import { drain, periodRig, sourceRig, ticks, times, URI, type RigOptions } from './period-rig';
import { toyFile, toyFormat } from './toy-container';

const file = toyFile({ seconds: 10 });
const text = (content: string) => new TextEncoder().encode(content);

async function errorOf(content: Uint8Array, options?: RigOptions) {
  const rig = sourceRig(content, options);
  const { period, loadUntil } = rig.start();
  await loadUntil(() => period.error !== undefined);
  expect(rig.network.openRequestCount).toBe(0);
  expect(period.error!.message).toContain('https://media.test/');
  expect(period.error!.message).not.toContain('secret');
  return { ...rig, error: period.error! };
}

describe('the timeline', () => {
  test('is a placeholder at once, and then the real one with the same period', async () => {
    const { timelines, window, open, network } = sourceRig(file);
    expect(window().isPlaceholder).toBe(true);
    expect(network.requests).toHaveLength(0);
    await (await open()).loadTo(Infinity);
    expect(timelines).toHaveLength(2);
    expect(window()).toMatchObject({ durationUs: 10e6, isSeekable: true, isDynamic: false, live: undefined });
    expect(timelines[1]!.getPeriod(0).uid).toBe(timelines[0]!.getPeriod(0).uid);
  });

  test('gets its duration at the end of a file that states none, and a later period keeps it', async () => {
    const { window, loadTo, open, source, period, timelines } = await periodRig(
      toyFile({ seconds: 10, hasDuration: false }),
    );
    expect(window()).toMatchObject({ durationUs: undefined, live: undefined });
    await loadTo(Infinity);
    expect(window().durationUs).toBe(10e6);
    await open();
    source.releasePeriod(period);
    await open();
    expect(timelines).toHaveLength(3);
  });

  test('is cut to what a truncated file holds, also for a later period', async () => {
    const { window, loadTo, video, open } = await periodRig(file.subarray(0, file.length / 2));
    expect(window().durationUs).toBe(10e6);
    await loadTo(Infinity);
    expect(times(drain(video))).toEqual(ticks(0, 4.9));
    await open();
    expect(window().durationUs).toBe(4.9e6);
  });

  test('is live only with no length, no duration and no seeking', async () => {
    const stream = toyFile({ hasDuration: false, isSeekable: false });
    expect((await periodRig(stream, { network: { hidesLength: true } })).window().live).toEqual({});
    expect((await periodRig(stream)).window().live).toBeUndefined();
  });

  test('shows an updated item without loading again, and is forgotten on release', async () => {
    const { source, window, network, release, clock } = await periodRig(file);
    const mediaItem = { uri: URI, metadata: { title: 'New' } };
    source.updateMediaItem!(mediaItem);
    expect(window()).toMatchObject({ mediaItem, durationUs: 10e6 });
    release();
    expect(network.requests.map(({ state }) => state)).toEqual(['aborted']);
    const onTimeline = vi.fn();
    source.prepare({ clock, wake() {}, warn() {} }, (timeline) => onTimeline(timeline.getWindow(0).isPlaceholder));
    expect(onTimeline.mock.calls).toEqual([[true]]);
  });
});

describe('preparing', () => {
  const other = (load: ContainerFormat['load']): ContainerFormat => ({
    ...toyFormat,
    extensions: [],
    mimeTypes: ['video/other'],
    sniff: () => false,
    load,
  });

  test('starts the request and the hinted code at once', () => {
    const load = vi.fn(toyFormat.load);
    const { start, network } = sourceRig(file, { containerFormats: [{ ...toyFormat, load }] });
    start();
    expect([network.requests.length, load.mock.calls.length]).toEqual([1, 1]);
  });

  test('goes by the content when the hint is wrong, even if its code fails to load', async () => {
    const load = vi.fn(() => Promise.reject(new Error('offline')));
    const mediaItem = { uri: URI, mimeType: 'Video/Other; codecs=x' };
    const { period } = await periodRig(file, { mediaItem, containerFormats: [other(load), toyFormat] });
    expect(load).toHaveBeenCalledOnce();
    expect(period.trackGroups!.map(({ id, type }) => [id, type])).toEqual([
      ['0', 'video'],
      ['1', 'audio'],
    ]);
    expect(period.metadata).toEqual({ title: 'Toy' });
  });

  test('needs only the header, however the bytes are cut', async () => {
    const { network } = await periodRig(file, { network: { chunkBytes: 3, bitsPerSecond: 1e6 } });
    expect(network.requests[0]!.bytesLoaded).toBeLessThan(400);
  });

  test.each([
    ['bytes', file],
    ['a Blob', new Blob([file as Uint8Array<ArrayBuffer>])],
  ])('reads an item that holds %s with the default data source', async (_, data) => {
    const { period } = sourceRig(file, { dataSource: undefined, mediaItem: { uri: 'film', data } }).start();
    await expect.poll(() => period.trackGroups).toHaveLength(2);
  });
});

describe('errors', () => {
  test.each([
    ['an HTML page', text('\ufeff\n <!DOCTYPE html><title>Sign in</title>'), /is not media but an HTML page/],
    ['JSON', text('{"error":"expired"}'), /is not media but JSON/],
    ['an empty body', text(''), /is not media: it is empty/],
    ['anything else', new Uint8Array(5_000_000), /is not media in a container that this player reads \(Toy\)/],
  ])('%s is not media', async (_, content, message) => {
    const { error, network } = await errorOf(content, { network: { chunkBytes: 5 } });
    expect(error.code).toBe('container-unsupported');
    expect(error.message).toMatch(message);
    expect(network.requests[0]!.bytesLoaded).toBeLessThan(300);
  });

  test('sniffing is bounded for a format that never decides', async () => {
    const containerFormats = [{ ...toyFormat, sniff: () => undefined }];
    const { error, network } = await errorOf(file, { containerFormats });
    expect(error.code).toBe('container-unsupported');
    expect(network.requests[0]!.bytesLoaded).toBe(256 * 1024);
  });

  test('a 404 fails without waiting', async () => {
    const { error, clock } = await errorOf(file, { mediaItem: { uri: 'https://media.test/missing' } });
    expect([error.httpStatus, clock.nowMs()]).toEqual([404, 80]);
  });

  test.each([
    ['in its header', 20, /never describes its tracks/],
    ['in its first sample', 1000, /ends before its first keyframe/],
  ])('a file that ends %s is malformed', async (_, length, message) => {
    const { error } = await errorOf(file.subarray(0, length));
    expect(error.code).toBe('container-malformed');
    expect(error.message).toMatch(message);
  });

  const withLoad = (load: ContainerFormat['load']) => ({ containerFormats: [{ ...toyFormat, load }] });

  test('code that cannot be fetched is named', async () => {
    const { error } = await errorOf(
      file,
      withLoad(() => Promise.reject(new TypeError('Failed to fetch'))),
    );
    expect(error.message).toMatch(/^module-load-failed: cannot load the Toy code/);
  });

  test('an extractor that goes round in circles is stopped, and its warnings name the item', async () => {
    const jump = () => ({ position: 1e9 });
    const { error, warnings } = await errorOf(
      file,
      withLoad(async () => (output) => {
        output.warning(new PlaybackError('container-malformed', 'odd'));
        return { push: jump, end: jump, seek() {} };
      }),
    );
    expect(error.code).toBe('container-malformed');
    expect(warnings.map(({ message }) => message)).toEqual([
      'container-malformed: odd (in https://media.test/film.toy?…)',
    ]);
  });
});
