import { CapturingRenderer } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { traceRig } from './trace-rig';

const QUICK = { chunkBytes: 500_000, frameMs: 500, segmentMs: 2000 };

/** Reports a viewport, and drops half of the frames of the qualities that are too much for it. */
class Screen extends CapturingRenderer {
  videoOutput = { viewport: undefined, renderedCount: 0, droppedCount: 0 };
  tooHard = [];
  quality;

  constructor() {
    super('video');
  }

  onPresented({ sample }) {
    this.quality = sample.origin.encodingIndex;
    const dropped = this.tooHard.includes(this.quality) ? 8 : 0;
    const { viewport, renderedCount, droppedCount } = this.videoOutput;
    this.videoOutput = { viewport, renderedCount: renderedCount + 16 - dropped, droppedCount: droppedCount + dropped };
  }
}

function screenRig(options) {
  const screen = new Screen();
  const rig = traceRig(30e6, { ...QUICK, renderers: [screen, new CapturingRenderer('audio')], ...options });
  const qualityAfter = async (seconds) => {
    await rig.clock.advance(seconds * 1000);
    return screen.quality;
  };
  return { ...rig, screen, qualityAfter };
}

test.each([3.6e6, 40_000])('going fullscreen replaces the buffer of a film of %i ms', async (durationMs) => {
  const { screen, qualityAfter, stalls } = screenRig({ durationMs });
  screen.videoOutput.viewport = { width: 640, height: 360 };
  expect(await qualityAfter(6)).toBe(3);
  screen.videoOutput.viewport = { width: 1920, height: 1080 };
  expect([await qualityAfter(16), stalls]).toEqual([0, []]);
});

test('the player gives the estimate that its sources adapt by', async () => {
  const { player, clock } = traceRig(5e6, QUICK);
  await clock.advance(10_000);
  expect(player.bandwidthEstimateBps / 5e6).toBeCloseTo(1, 0.5);
});

test('a quality that drops frames is left, though much of it was loaded', async () => {
  const { screen, qualityAfter, stalls } = screenRig();
  screen.tooHard = [0];
  expect([await qualityAfter(5), await qualityAfter(12), stalls]).toEqual([0, 1, []]);
});

test('a manual choice, a limit and the return to automatic each take effect', async () => {
  const { player, qualityAfter, stalls } = screenRig();
  expect(await qualityAfter(5)).toBe(0);
  player.setTrackSelectionParameters({ overrides: { video: { groupId: 'video', trackIndices: [3] } } });
  expect(await qualityAfter(4)).toBe(3);
  player.setTrackSelectionParameters({});
  expect(await qualityAfter(16)).toBe(0);
  player.setTrackSelectionParameters({ maxVideoHeight: 720 });
  expect([await qualityAfter(4), stalls]).toEqual([1, []]);
});

test('a seek does not land in what is left of a quality that was turned down', async () => {
  const { player, qualityAfter } = screenRig();
  expect(await qualityAfter(4.5)).toBe(0);
  player.pause();
  player.setTrackSelectionParameters({ overrides: { video: { groupId: 'video', trackIndices: [3] } } });
  await qualityAfter(1);
  player.seekTo(5000);
  player.play();
  expect(await qualityAfter(0.6)).toBe(3);
});

test('the next source of a player starts from what the last one measured', async () => {
  const { player, clock, source, createSource } = screenRig({ adaptation: { initialEstimateBps: 500e3 } });
  await clock.advance(1000);
  const next = createSource();
  player.setMediaSources([next]);
  await clock.advance(100);
  expect([source, next].map(({ loads }) => loads[0].encodingIndex)).toEqual([3, 0]);
});
