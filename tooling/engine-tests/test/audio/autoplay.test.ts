import { PlaybackError } from '@exoweb/common';
import { expect, test } from 'vitest';
import { AudioRig, runs, streamOf } from './audio-rig';

function start(state, settings = {}) {
  const rig = new AudioRig({ sink: { state } });
  rig.set(settings);
  return rig.enable(streamOf({ frames: 192_000 })).play();
}

const unblock = ({ sink }) => sink.setStatus({ state: 'ready', device: sink.device });

test('volume and mute go to the sink', () => {
  const rig = start('ready', { volume: 0.5 });
  expect(rig.sink.gain).toBe(0.5);
  rig.set({ muted: true });
  expect(rig.sink.gain).toBe(0);
});

test.each([
  ['blocked', 'audio-blocked', true],
  ['starting', undefined, false],
])('playback waits for a sink that is %s, and then plays from the first frame', async (state, reason, isReady) => {
  const rig = start(state);
  await rig.clock.advance(2000);
  expect([rig.renderer.suppressionReason, rig.renderer.isReady, rig.positionUs]).toEqual([reason, isReady, 0]);
  unblock(rig);
  expect(await rig.playToEnd()).toEqual([[1, 192_000]]);
});

test.each([{ muted: true }, { volume: 0 }])(
  'with %o, a blocked renderer keeps step and ends on time',
  async (settings) => {
    const rig = start('blocked', settings);
    await rig.clock.advance(1000);
    expect([rig.renderer.suppressionReason, rig.isLeading, rig.positionUs]).toEqual([undefined, false, 1_000_000]);
    expect(rig.stream.peek().timeUs).toBeLessThan(3_000_000);
    expect(await rig.playToEnd()).toEqual([]);
    expect([rig.positionUs, rig.stallCount]).toEqual([4_000_000, 0]);
  },
);

test('sound joins muted playback in sync, with no stall while the context starts', async () => {
  const rig = start('blocked', { muted: true });
  await rig.clock.advance(1950);
  rig.set({ muted: false });
  await rig.clock.advance(20);
  rig.sink.setStatus({ state: 'starting' });
  await rig.clock.advance(30);
  unblock(rig);
  await rig.clock.advance(1000);
  expect([rig.isLeading, rig.positionUs, rig.stallCount]).toEqual([true, 3_000_000, 0]);
  expect(runs(rig.sink.heard())).toEqual([[96_001, 144_000]]);
});

test('unmuting while blocked holds playback', async () => {
  const rig = start('blocked', { muted: true });
  await rig.clock.advance(1000);
  rig.set({ muted: false });
  await rig.clock.advance(1000);
  expect([rig.renderer.suppressionReason, rig.positionUs]).toEqual(['audio-blocked', 1_250_000]);
  unblock(rig);
  expect(await rig.playToEnd()).toEqual([[60_001, 192_000]]);
});

test('an interruption loses nothing', async () => {
  const rig = start('ready');
  await rig.clock.advance(1000);
  rig.sink.setStatus({ state: 'blocked' });
  await rig.clock.advance(5000);
  unblock(rig);
  expect(await rig.playToEnd()).toEqual([[1, 192_000]]);
});

test('a sink that fails gives one warning, and playback goes on to the end', async () => {
  const rig = start('ready');
  await rig.clock.advance(1000);
  const error = new PlaybackError('audio-output-failed', 'no audio device has started');
  rig.sink.setStatus({ state: 'failed', error });
  expect(await rig.playToEnd()).toEqual([[1, 48_000]]);
  expect([rig.host.warnings, rig.positionUs, rig.stallCount]).toEqual([[error], 4_000_000, 0]);
});
