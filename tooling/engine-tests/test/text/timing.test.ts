import { SampleQueue, TextRenderer } from '@exoweb/exoplayer';
import { FakeRendererHost } from '@exoweb/test-utils';
import { expect, test, vi } from 'vitest';
import { encode, fileRig, linesFile, linesFormat, textRig, type Line } from './text-rig';

const embeddedRig = (lines: readonly Line[], item = {}) =>
  textRig([item], { embedded: [{ format: { isDefault: true }, lines }] });

const RIGS = [
  ['side-loaded', fileRig],
  ['embedded', embeddedRig],
] as const;

test.for(RIGS)('%s cues overlap, replace each other, and change exactly on time', async ([, createRig]) => {
  const { playUntil, log } = createRig([
    [0.51, 2, 'a'],
    [1.003, 1.507, 'b'],
    [3, null, 'c'],
    [3.5, 4.5, 'd'],
    [4, null, 'e'],
    [5, null, ''],
  ]);
  await playUntil({ state: 'ended' });
  expect(log).toEqual([
    [510, 'a'],
    [1003, 'a', 'b'],
    [1507, 'a'],
    [2000],
    [3000, 'c'],
    [3500, 'c', 'd'],
    [4000, 'd', 'e'],
    [4500, 'e'],
    [5000],
  ]);
});

test('a cue that samples repeat, whole or in pieces, shows once', async () => {
  const { playUntil, log } = embeddedRig([
    [1, 2, 'whole'],
    [1, 2, 'whole'],
    [3, 3.5, 'cut'],
    [3.5, 4, 'cut'],
    [4.001, 4.5, 'cut'],
    [5, 5.5, 'cut'],
  ]);
  await playUntil({ state: 'ended' });
  expect(log).toEqual([[1000, 'whole'], [2000], [3000, 'cut'], [4500], [5000, 'cut'], [5500]]);
});

test.for(RIGS)('a delay moves %s cues at once, paused or playing', async ([, createRig]) => {
  const { player, seek, settle, playUntil, log, clock } = createRig([
    [0, 1, 'early'],
    [2, 3, 'now'],
    [4, 5, 'late'],
  ]);
  player.prepare();
  expect(await seek(2500)).toEqual(['now']);
  player.setSubtitleDelayMs(-2000);
  expect(await settle()).toEqual(['late']);
  player.setSubtitleDelayMs(2000);
  expect(await settle()).toEqual(['early']);
  log.length = 0;
  const startMs = clock.nowMs();
  await playUntil({ state: 'ended' });
  expect(log).toEqual([[3000], [4000, 'now'], [5000]]);
  expect(clock.nowMs() - startMs).toBeCloseTo(3500, -1);
});

test.for(RIGS)('%s cues stay inside a clip that repeats, and end with it', async ([, createRig]) => {
  const lines: Line[] = [
    [0, 1, 'before'],
    [1, 2.5, 'first'],
    [3.5, 100, 'long'],
    [4, 5, 'after'],
  ];
  const { player, playUntil, runUntil, settle, log, clock } = createRig(lines, {
    clip: { startMs: 2000, endMs: 4000 },
  });
  player.setRepeatMode('one');
  player.prepare();
  await settle();
  await playUntil(() => log.length === 5);
  player.setRepeatMode('off');
  await runUntil({ state: 'ended' });
  const pass = [[0, 'first'], [500], [1500, 'long']];
  expect(log).toEqual([...pass, [0], ...pass, [2000]]);
  expect(clock.nowMs()).toBeLessThan(4200);
});

test('each item of a playlist shows only its own cues, whatever the delay', async () => {
  const files = { one: linesFile([5, 100, 'one']), three: linesFile([0, 1, 'three'], [6, 7, 'never']) };
  const items = ['one', undefined, 'three'].map((uri) => ({ subtitles: uri ? [{ uri, isDefault: true }] : [] }));
  const { player, playUntil, log, states, clock } = textRig(items, { files });
  player.setSubtitleDelayMs(-500);
  await playUntil({ mediaItemIndex: 2 });
  player.setSubtitleDelayMs(0);
  await playUntil({ state: 'ended' });
  expect(log).toEqual([[4500, 'one'], [0], [0, 'three'], [1000]]);
  expect(states).toEqual(['buffering', 'ready', 'ended']);
  expect(clock.nowMs()).toBeLessThan(18_100);
});

test('stopping takes the cues down', async () => {
  const { player, settle, shown, clock } = fileRig([[0, 5, 'a']]);
  player.prepare();
  expect(await settle()).toEqual(['a']);
  player.stop();
  await clock.advance();
  expect(shown()).toEqual([]);
});

/** An enabled renderer with its parser loaded, and the queue that it reads. */
async function rendererRig() {
  const stats = { loadCount: 0, parseCount: 0 };
  const renderer = new TextRenderer({ subtitleFormats: [linesFormat(stats)] });
  const [host, stream] = [new FakeRendererHost(), new SampleQueue()];
  const format = { type: 'text', codec: 'lines' } as const;
  renderer.init(host);
  renderer.enable({ stream, formats: [format], mediaItem: { uri: 'a' }, offsetUs: 0, startPositionUs: 0 }, 0, false);
  await vi.dynamicImportSettled();
  const append = (lines: Line[]) =>
    stream.append({ timeUs: 0, isKeyframe: true, data: encode(JSON.stringify(lines)) }, format);
  return { renderer, stream, stats, append, shown: () => host.cues.map(({ text }) => text) };
}

test('100,000 cues are parsed once, and the renderer sleeps from each change to the next', async () => {
  const { renderer, stream, stats, append, shown } = await rendererRig();
  append([[0, 1e6, 'sign'], ...Array.from({ length: 100_000 }, (_, at): Line => [at, at + 0.5, String(at)])]);
  for (const at of [99_000, 5, 50_000]) {
    stream.rewind();
    renderer.resetPosition(at * 1e6);
    expect(renderer.render(at * 1e6 + 1)).toBe(at * 1e6 + 500_000);
    expect(shown()).toEqual(['sign', String(at)]);
    expect(renderer.render(at * 1e6 + 500_000)).toBe((at + 1) * 1e6);
  }
  expect(stats).toEqual({ loadCount: 1, parseCount: 1 });
});

test('a long stream lets go of old cues, and never of those that show', async () => {
  const { renderer, append, shown } = await rendererRig();
  append([
    [0, 1e6, 'sign'],
    [0, null, 'caption'],
  ]);
  for (let at = 0; at < 700; at++) {
    append([[at, at + 1, String(at)]]);
    renderer.render(at * 1e6);
    expect(shown().join()).toBe(`sign,caption,${at}`);
  }
  renderer.render(640e6);
  expect(shown()).toEqual(['sign', 'caption', '640']);
  renderer.render(100e6);
  expect(shown()).toEqual(['sign', 'caption']);
});
