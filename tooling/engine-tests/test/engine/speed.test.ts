import { expect, test } from 'vitest';
import { EngineRig, media } from './engine-rig';

test('sound, picture and position agree through changes of speed and across a join', async () => {
  const rig = new EngineRig(['h264-aac.mp4', 'vp9-opus.webm'], { creepSeed: 1 });
  const { player, speaker, screen } = rig;
  await rig.playUntil({ positionMs: 500 });
  for (const speed of [2, 0.25, 4, 0.5, 3, 1]) {
    player.setPlaybackSpeed(speed);
    for (let i = 0; i < 4; i++) {
      await rig.clock.advance(107);
      expect(Math.abs(speaker.sounding.timeMs - player.currentPositionMs)).toBeLessThan(30 * Math.max(1, speed));
    }
  }
  await rig.runUntil({ state: 'ended' });
  expect(screen.shown.length).toBeGreaterThan(236);
  expect(speaker.starvedFrames).toBe(0);
  await rig.releaseAndCheck();
});

test('pictures keep up over skipped silence, and the next item joins with no gap', async () => {
  const rig = new EngineRig(['h264-aac.mp4', 'h264-aac.mp4']);
  const { player, speaker, screen } = rig;
  // Only the first second of each item has any sound.
  rig.isSilent = (timeUs) => timeUs >= 1_000_000;
  player.setSkipSilenceEnabled(true);
  await rig.playUntil({ positionMs: 1200 });
  const { framesUs } = media['h264-aac.mp4'];
  while (player.currentPositionMs < 3800) {
    const dueCount = framesUs.filter((timeUs) => timeUs <= player.currentPositionMs * 1000).length;
    const { renderedCount, droppedCount } = player.renderers[0].counters;
    expect(dueCount - renderedCount - droppedCount).toBeLessThanOrEqual(3);
    await rig.clock.advance(13);
  }
  await rig.runUntil({ state: 'ended' });
  expect(rig.clock.nowMs() / 1000).toBeCloseTo(3.4, 0.5);
  expect(speaker.heard(1).filter((id) => id === 2).length).toBeGreaterThanOrEqual(12_000);
  expect(speaker.starvedFrames).toBe(0);
  expect(screen.shown.length).toBeGreaterThan(60);
  await rig.releaseAndCheck();
});
