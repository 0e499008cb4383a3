import { sleep, type MediaItem } from '@exoweb/common';
import { RetryingDataSource, type DataSource } from '@exoweb/datasource';
import {
  BaseMediaSource,
  DefaultMediaSourceFactory,
  type DefaultMediaSourceFactoryOptions,
  type StreamingFormat,
  type StreamingSourceOptions,
} from '@exoweb/exoplayer';
import { defaultSubtitleFormats } from '@exoweb/extractor';
import { FakeClock, FakeDataSource, FakeMediaSource, FakeTimeline, testPlayer } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import { toyFile, toyFormat } from './toy-container';

const MAGIC = '#LIST';
const MANIFEST = Buffer.from(`${MAGIC}{"durationUs":6000000}`);
const FILE = toyFile({ seconds: 4, frameBytes: 20 });
const CODE_MS = 30;

/** Plays fake media in the window that its manifest describes. */
class ListSource extends BaseMediaSource {
  readonly mediaItem: MediaItem;
  readonly #dataSource: DataSource;
  #media!: FakeMediaSource;

  constructor({ mediaItem, dataSource }: StreamingSourceOptions) {
    super();
    this.mediaItem = mediaItem;
    this.#dataSource = dataSource!;
  }

  createPeriod: FakeMediaSource['createPeriod'] = (id) => this.#media.createPeriod(id);
  releasePeriod: FakeMediaSource['releasePeriod'] = (period) => this.#media.releasePeriod(period);

  protected onPrepare(signal: AbortSignal) {
    this.#load(signal).catch((error) => signal.aborted || this.fail(error));
  }

  async #load(signal: AbortSignal) {
    const { mediaItem, context } = this;
    const dataSource = new RetryingDataSource({ dataSource: this.#dataSource, clock: context.clock });
    const reader = await dataSource.open({ uri: mediaItem.uri, headers: { by: 'source' } }, signal);
    let text = '';
    for (let bytes; (bytes = await reader.read());) text += Buffer.from(bytes).toString();
    const timeline = new FakeTimeline({ ...JSON.parse(text.slice(MAGIC.length)), mediaItem });
    this.#media = new FakeMediaSource({ timeline });
    signal.addEventListener(
      'abort',
      this.#media.prepare(context, (each) => this.publishTimeline(each)),
    );
  }
}

interface RigOptions extends Partial<DefaultMediaSourceFactoryOptions> {
  readonly chunkBytes?: number;
  readonly lacksCode?: boolean;
}

function rig(items: (MediaItem & { bytes: Uint8Array })[], { chunkBytes, lacksCode, ...options }: RigOptions = {}) {
  const clock = new FakeClock();
  const resources = Object.fromEntries(items.map(({ uri, bytes }) => [uri, bytes]));
  const network = new FakeDataSource({ clock, resources, delayMs: 40, chunkBytes });
  const loadsMs: number[] = [];
  const format: StreamingFormat = {
    name: 'List',
    extensions: ['list'],
    mimeTypes: ['text/list'],
    sniff: (head) => (head.length < MAGIC.length ? undefined : Buffer.from(head).toString().startsWith(MAGIC)),
    async load() {
      loadsMs.push(clock.nowMs());
      await sleep(clock, CODE_MS, new AbortController().signal);
      if (lacksCode) throw new TypeError('Failed to fetch');
      return (sourceOptions) => new ListSource(sourceOptions);
    },
  };
  const factory = new DefaultMediaSourceFactory({
    containerFormats: [toyFormat],
    streamingFormats: [format],
    subtitleFormats: defaultSubtitleFormats,
    dataSource: network,
    ...options,
  });
  const mediaItems = items.map(({ bytes: _bytes, ...item }) => item);
  const parts = testPlayer(mediaItems, { clock, configure: (builder) => builder.setMediaSourceFactory(factory) });
  return { ...parts, network, loadsMs, times: () => parts.video.presented.map(({ sample }) => sample.timeUs) };
}

describe.each([
  ['a manifest with its extension', 'a.list', MANIFEST, 6000],
  ['a manifest with no hint', 'a', MANIFEST, 6000],
  ['a manifest named as a file', 'a.toy', MANIFEST, 6000],
  ['a file named as a manifest', 'a.list', FILE, 4000],
  ['a file with no hint', 'a', FILE, 4000],
])('%s', (_, uri, bytes, durationMs) => {
  test.each([3, 16_384])('plays from one request, in pieces of %i bytes', async (chunkBytes) => {
    const { player, network, playUntil, times } = rig([{ uri, bytes }], { chunkBytes });
    await playUntil({ state: 'ended' });
    expect([player.durationMs, times()[0], network.requests.length]).toEqual([durationMs, 0, 1]);
  });

  test('starts at a position', async () => {
    const { player, playUntil } = rig([{ uri, bytes }]);
    player.seekTo(2500);
    await playUntil({ state: 'ready' });
    expect(player.currentPositionMs).toBe(2500);
  });

  test('is clipped, repeated, subtitled and renamed', async () => {
    const subtitles = [{ uri: 'fr.srt', data: Buffer.from('1\n00:00:01,000 --> 00:00:02,000\nOui\n'), language: 'fr' }];
    const item = { uri, subtitles, clip: { startMs: 1000, endMs: 2000 } };
    const { player, playUntil, runUntil, times, clock } = rig([{ ...item, bytes }]);
    player.setRepeatMode('one');
    player.prepare();
    await runUntil(() => clock.nowMs() > 0);
    player.replaceMediaItem(0, { ...item, metadata: { title: 'New' } });
    await playUntil(() => times().filter((timeUs) => timeUs === 1_000_000).length === 3);
    expect(times().filter((timeUs) => timeUs < 1_000_000 || timeUs >= 2_000_000)).toEqual([]);
    expect([player.durationMs, player.currentMediaItem?.metadata?.title]).toEqual([1000, 'New']);
    expect(player.currentTracks.groups.map(({ type }) => type)).toContain('text');
  });

  test('survives a first request that fails and a second that is cut, and a stop', async () => {
    const { player, network, playUntil } = rig([{ uri, bytes }]);
    network.addFault({});
    network.addFault({ atPosition: 2 });
    await playUntil({ positionMs: 1000 });
    player.stop();
    await playUntil({ state: 'ended' });
    expect(player.durationMs).toBe(durationMs);
  });

  test.each([10, 35, 50])('holds no connection once stopped after %i ms', async (stopMs) => {
    const { player, network, clock, runUntil } = rig([{ uri, bytes }], { chunkBytes: 8 });
    clock.schedule(stopMs, () => player.stop());
    clock.schedule(200, () => {});
    player.prepare();
    await runUntil(() => clock.nowMs() >= 200);
    expect([network.requests.length, network.openRequestCount, player.error]).toEqual([1, 0, undefined]);
  });
});

test.each([{ uri: 'a.list?x' }, { uri: 'a.list/Manifest' }, { uri: 'a.toy', mimeType: 'Text/List; v=1' }])(
  'the hint in %j loads the code beside a request for no range',
  async (item) => {
    const { network, loadsMs, playUntil } = rig([{ ...item, bytes: MANIFEST }]);
    await playUntil({ state: 'ready' });
    const { startMs, spec } = network.requests[0]!;
    expect([loadsMs, startMs, spec.isRandomAccess]).toEqual([[0], 0, undefined]);
  },
);

test('a file starts as soon as with no streaming format, and loads none', async () => {
  const rigs = [{}, { streamingFormats: [] }].map((options) => rig([{ uri: 'a', bytes: FILE }], options));
  for (const { playUntil } of rigs) await playUntil({ state: 'ready' });
  const [detecting, plain] = rigs.map(({ clock, network, loadsMs }) => [clock.nowMs(), network.requests, loadsMs]);
  expect(detecting).toEqual(plain);
});

test.each([MANIFEST, FILE])('with CMCD, the first request is left to the source %#', async (bytes) => {
  const { network, playUntil } = rig([{ uri: 'a.list', bytes }], { cmcd: {} });
  await playUntil({ state: 'ended' });
  expect(network.requests.map(({ spec }) => spec.headers)).toEqual([{ by: 'source' }]);
});

test.each(['a.list', 'a'])('%s starts at the default position of its manifest', async (uri) => {
  const bytes = Buffer.from(`${MAGIC}{"durationUs":6000000,"defaultPositionUs":4000000}`);
  const { playUntil, times } = rig([{ uri, bytes }]);
  await playUntil({ state: 'ended' });
  expect(times()[0]).toBe(4_000_000);
});

test('manifests and files follow one another with no wait', async () => {
  const { playUntil, clock } = rig([
    { uri: 'a', bytes: MANIFEST },
    { uri: 'b.list', bytes: FILE },
    { uri: 'c.list', bytes: MANIFEST },
  ]);
  await playUntil({ state: 'ready' });
  const startMs = clock.nowMs();
  await playUntil({ state: 'ended' });
  expect(clock.nowMs() - startMs).toBeCloseTo(16_000, -2);
});

test('code that does not load fails a manifest, and not a file named as one', async () => {
  await rig([{ uri: 'a.list', bytes: FILE }], { lacksCode: true }).playUntil({ state: 'ended' });
  const { player, network, playUntil } = rig([{ uri: 'a.list', bytes: MANIFEST }], { lacksCode: true });
  await playUntil({ error: true });
  expect([player.error!.code, network.openRequestCount]).toEqual(['module-load-failed', 0]);
  expect(player.error!.message).toContain('List');
});

test.each([
  ['<!doctype html><p>Sign in', 'an HTML page'],
  ['', 'empty'],
])('%j in place of a manifest is named for what it is', async (text, reason) => {
  const { player, playUntil } = rig([{ uri: 'a.list', bytes: Buffer.from(text) }]);
  await playUntil({ error: true });
  expect(player.error!.message).toContain(reason);
});
