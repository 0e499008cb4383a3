import { appendFileSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readFixture } from '@exoweb/fixtures';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { startOrigin } from '../src/index';
import { Loop } from '../src/live/loop';

const bytes = Buffer.from(Array.from({ length: 100_000 }, (_, i) => i % 251));
let directory;
let origin;

beforeAll(() => {
  directory = mkdtempSync(join(tmpdir(), 'exoweb-origin-'));
  for (const name of ['public', 'public-not']) mkdirSync(join(directory, name));
  writeFileSync(join(directory, 'public/a b.mp4'), bytes);
  writeFileSync(join(directory, 'public/index.html'), 'home');
  writeFileSync(join(directory, 'public/empty'), '');
  writeFileSync(join(directory, 'public-not/outside'), 'outside');
  symlinkSync(join(directory, 'public-not'), join(directory, 'public/link'), 'junction');
});
afterAll(() => rmSync(directory, { recursive: true }));
beforeEach(async () => {
  origin = await startOrigin({ mounts: { '/files': join(directory, 'public') }, routes: { '/a': bytes }, cors: true });
});
afterEach(() => origin.close());

const load = (path, headers = {}) => fetch(origin.url(path), { headers });
const bodyOf = async (response) => Buffer.from(await response.arrayBuffer());

// Unlike fetch, this neither tidies the path nor discards the bytes before an error.
const loadRaw = (path) =>
  new Promise((resolve, reject) => {
    get({ host: '127.0.0.1', port: origin.port, path }, (response) => {
      let length = 0;
      response.on('data', (chunk) => (length += chunk.length));
      response.on('close', () => resolve({ status: response.statusCode, length, complete: response.complete }));
    }).on('error', reject);
  });

describe.each(['/a', '/files/a%20b.mp4'])('%s', (path) => {
  test.each([
    ['bytes=10-19', 10, 20],
    ['bytes=99990-', 99_990, 100_000],
    ['bytes=-5', 99_995, 100_000],
    ['bytes=0-999999', 0, 100_000],
  ])('serves %s', async (range, start, end) => {
    const response = await load(path, { range });
    expect(response.status).toBe(206);
    expect(response.headers.get('content-range')).toBe(`bytes ${start}-${end - 1}/100000`);
    expect((await bodyOf(response)).equals(bytes.subarray(start, end))).toBe(true);
  });

  test('refuses a range past the end and ignores a malformed one', async () => {
    const response = await load(path, { range: 'bytes=100000-' });
    expect([response.status, response.headers.get('content-range')]).toEqual([416, 'bytes */100000']);
    expect((await load(path, { range: 'bytes=9-3' })).status).toBe(200);
  });
});

test('serves an index, an empty file and a computed route', async () => {
  origin.route('/echo.json', (url) => url.search);
  expect(await (await load('/files/')).text()).toBe('home');
  expect(await (await load('/files/empty')).text()).toBe('');
  const response = await load('/echo.json?x=1');
  expect([response.headers.get('content-type'), await response.text()]).toEqual(['application/json', '?x=1']);
});

test('answers 500 when a route throws', async () => {
  origin.route('/broken', () => Promise.reject(new Error('no luck')));
  const response = await load('/broken');
  expect([response.status, await response.text()]).toEqual([500, 'Error: no luck']);
});

test.each([
  '/files/../public-not/outside',
  '/files/%2e%2e%2fpublic-not%2foutside',
  '/files/link/outside',
  '/files/index.html%00',
  '/files/%',
  '/filesindex.html',
])('serves nothing outside a mount: %s', async (path) => {
  expect((await loadRaw(path)).status).toBe(404);
});

test('uses up faults in order, then is healthy', async () => {
  origin.fault('/a', { status: 503, times: 2 });
  origin.fault('/a', { resetAfterBytes: 70_000, times: 1 });
  expect([(await loadRaw('/a')).status, (await loadRaw('/a?retry')).status]).toEqual([503, 503]);
  expect(await loadRaw('/a')).toEqual({ status: 200, length: 70_000, complete: false });
  expect(await loadRaw('/a')).toEqual({ status: 200, length: 100_000, complete: true });
  await expect.poll(() => origin.requests.map(({ state }) => state).join()).toBe('complete,complete,aborted,complete');
});

test('a stalled body stays open until it is resumed', async () => {
  origin.fault('/a', { stallAfterBytes: 1000 });
  const body = bodyOf(await load('/a'));
  await expect.poll(() => origin.requests[0].bytesSent).toBe(1000);
  expect(origin.openRequestCount).toBe(1);
  origin.resume();
  expect((await body).equals(bytes)).toBe(true);
  await expect.poll(() => origin.openRequestCount).toBe(0);
});

test('a stalled request closes when the client gives up', async () => {
  origin.fault('/a', { stall: true });
  const controller = new AbortController();
  const response = fetch(origin.url('/a'), { signal: controller.signal });
  await expect.poll(() => origin.openRequestCount).toBe(1);
  controller.abort();
  await expect(response).rejects.toThrow('aborted');
  await expect.poll(() => origin.requests).toMatchObject([{ path: '/a', status: undefined, state: 'aborted' }]);
});

test('can ignore ranges and give no length', async () => {
  origin.fault('/a', { ignoreRange: true, omitContentLength: true });
  const response = await load('/a', { range: 'bytes=5-' });
  expect([response.status, response.headers.get('content-length')]).toEqual([200, null]);
  expect((await bodyOf(response)).equals(bytes)).toBe(true);
});

test('gzip reports the compressed length', async () => {
  origin.fault('/a', { gzip: true });
  const response = await load('/a');
  expect(Number(response.headers.get('content-length'))).toBeLessThan(5000);
  expect((await bodyOf(response)).equals(bytes)).toBe(true);
});

test('redirects', async () => {
  origin.fault('/old', { redirectTo: '/a' });
  expect((await load('/old')).url).toBe(origin.url('/a'));
});

test('a preflight does not use up the fault that hides Content-Range', async () => {
  origin.fault('/a', { hideContentRange: true, times: 1 });
  const headers = { 'access-control-request-headers': 'x-token' };
  const preflight = await fetch(origin.url('/a'), { method: 'OPTIONS', headers });
  expect(preflight.headers.get('access-control-allow-headers')).toBe('x-token');
  expect((await load('/a')).headers.get('access-control-expose-headers')).toBeNull();
  expect((await load('/a')).headers.get('access-control-expose-headers')).toContain('Content-Range');
});

test('responses share one link', async () => {
  origin.setLink({ bitsPerSecond: 8_000_000, delayMs: 50 });
  const startMs = performance.now();
  const results = await Promise.all([loadRaw('/a'), loadRaw('/a')]);
  expect(results.map(({ length }) => length)).toEqual([100_000, 100_000]);
  // Only a lower bound, as a busy machine may be slower. A link each would take 150 ms.
  expect(performance.now() - startMs).toBeGreaterThan(235);
});

test('a file that is being written is sent as it grows, until it takes its name', async () => {
  const path = join(directory, 'segment.m4s');
  writeFileSync(`${path}.tmp`, 'first');
  origin.mountGrowing('/growing', directory);
  const reader = (await load('/growing/segment.m4s')).body.pipeThrough(new TextDecoderStream()).getReader();
  expect((await reader.read()).value).toBe('first');
  appendFileSync(`${path}.tmp`, 'last');
  renameSync(`${path}.tmp`, path);
  expect((await reader.read()).value).toBe('last');
  expect((await reader.read()).done).toBe(true);
  expect(await (await load('/growing/segment.m4s')).text()).toBe('firstlast');
  expect((await load('/growing/next.m4s')).status).toBe(404);
});

test('a looping station sends its sound and its titles again', async () => {
  origin.station('/radio', {
    name: 'Loop',
    sound: Buffer.from('abcdef'),
    isLooping: true,
    bytesPerSecond: 0,
    airedBytes: 12,
    burstBytes: 12,
    interval: 4,
    titles: [
      { offset: 0, title: '1' },
      { offset: 3, title: '2' },
    ],
  });
  const block = (title) => `\x01StreamTitle='${title}';`;
  const expected = `abcd${block(2)}efab${block(1)}cdef${block(2)}`;
  let received = '';
  for await (const chunk of (await load('/radio', { 'icy-metadata': '1' })).body) {
    received += Buffer.from(chunk).toString();
    if (received.length >= expected.length) break;
  }
  expect(received).toBe(expected);
});

test('a loop takes in every fragment of its file, and not the index', () => {
  const loop = new Loop(readFixture('dash/sidx/index-stream0.mp4'));
  expect([loop.samples.length, loop.lapMs, loop.numberAt(4000)]).toEqual([15, 3000, 20]);
  expect(loop.init.includes('sidx')).toBe(false);
});
