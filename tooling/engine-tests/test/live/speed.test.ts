import { DefaultLivePlaybackSpeedControl } from '@exoweb/exoplayer/streaming';
import { describe, expect, test } from 'vitest';
import { between, LiveRig, SAMPLE_RATE, TONE_HZ } from './live-rig';

/** Plays against a control with no engine. The buffer ends `lagMs` behind real time just after each chunk arrives. */
function simulate({ offsetMs, chunkMs = 2000, lagMs = 100, options, ...configuration }) {
  const control = new DefaultLivePlaybackSpeedControl(options);
  let nowMs = 0;
  const playback = {
    control,
    offsetMs,
    lagMs,
    speeds: [1],
    get targetMs() {
      return control.getTargetOffsetUs(configuration) / 1000;
    },
    run(seconds) {
      for (let step = 0; step < seconds * 10; step++) {
        const bufferedDurationUs = (playback.offsetMs - playback.lagMs - (nowMs % chunkMs)) * 1000;
        const speed = control.getSpeed({
          configuration,
          offsetUs: playback.offsetMs * 1000,
          bufferedDurationUs,
          nowMs,
        });
        if (speed !== playback.speeds.at(-1)) playback.speeds.push(speed);
        playback.offsetMs += (1 - speed) * 100;
        nowMs += 100;
      }
      return playback;
    },
  };
  return playback;
}

describe('the default control', () => {
  test.each([
    [8000, [1, 1.03, 1.02, 1.01, 1]],
    [4000, [1, 0.97, 0.98, 0.99, 1]],
    [6090, [1]],
  ])('closes in on 6 s from %i ms in few steps, and rests', (offsetMs, speeds) => {
    const playback = simulate({ offsetMs, targetOffsetMs: 6000 }).run(300);
    expect(playback.speeds).toEqual(speeds);
    expect(Math.abs(playback.offsetMs - 6000)).toBeLessThanOrEqual(speeds.length > 1 ? 20 : 100);
  });

  test.each([
    [{ maxSpeed: 1.1 }, 1.1],
    [{ options: { maxSpeed: 1.05 } }, 1.05],
    [{ minSpeed: 1, maxSpeed: 1, options: { maxSpeed: 1.05 } }, 1],
  ])('keeps to the speeds of %j', (settings, fastest) => {
    expect(Math.max(...simulate({ offsetMs: 9000, targetOffsetMs: 6000, ...settings }).run(9).speeds)).toBe(fastest);
  });

  test.each([
    [6000, 2000, 500],
    [900, 200, 300],
  ])('backs off from %i ms for each rebuffer, and comes back a step a minute', (targetOffsetMs, chunkMs, stepMs) => {
    const playback = simulate({ offsetMs: targetOffsetMs, targetOffsetMs, chunkMs });
    playback.control.onRebuffer();
    playback.control.onRebuffer();
    const targets = [55, 60, 60, 60].map((seconds) => playback.run(seconds).targetMs - targetOffsetMs);
    expect(targets).toEqual([2 * stepMs, stepMs, 0, 0]);
  });

  test("keeps the target within the stream's limits, but not against the user", () => {
    const playback = simulate({ offsetMs: 6000, targetOffsetMs: 5000, minOffsetMs: 6000, maxOffsetMs: 6700 });
    expect(playback.targetMs).toBe(6000);
    playback.control.onRebuffer();
    playback.control.onRebuffer();
    expect(playback.targetMs).toBe(6700);
    playback.control.reset(20_000_000);
    expect(playback.targetMs).toBe(20_000);
  });

  test('holds no smaller an offset than the buffer can, and follows as that changes', () => {
    const playback = simulate({ offsetMs: 5000, targetOffsetMs: 1000, lagMs: 1000 });
    expect(playback.run(120).offsetMs).toSatisfy(between(3230, 3270));
    playback.lagMs = 100;
    expect(playback.run(120).offsetMs).toSatisfy(between(2330, 2370));
  });

  test.each([{ minSpeed: 1.1 }, { maxSpeed: 0.9 }, { rebufferStepMs: -1 }, { safetyMarginMs: NaN }])(
    'refuses %j',
    (options) => expect(() => new DefaultLivePlaybackSpeedControl(options)).toThrow(RangeError),
  );
});

describe('in the player', () => {
  test('a pause is made up for with no click, no change of pitch and no change of the parameters', async () => {
    const rig = new LiveRig({ audio: 'muxed' });
    const { player, speaker } = rig;
    let changeCount = 0;
    player.on('playbackParameters', () => changeCount++);
    await rig.run(1000);
    await rig.pauseFor(300);
    await rig.run(3000);
    expect([player.liveSpeedFactor, player.playbackParameters.speed]).toEqual([1.03, 1]);
    await rig.run(20_000);
    expect(rig.speeds).toEqual([1, 1.03, 1.02, 1.01, 1]);
    expect(player.currentLiveOffsetMs).toSatisfy(between(5990, 6025));
    expect([changeCount, rig.stallCount, speaker.starvedFrames]).toEqual([0, 0, 0]);

    // Each value of a pure tone follows from the two before it. This sink has no cross-fade, so a splice may be half a
    // frame out, which is 0.043. A click would be up to 1.
    const sound = speaker.heard();
    const turn = 2 * Math.cos((2 * Math.PI * TONE_HZ) / SAMPLE_RATE);
    const errors = sound.subarray(2).map((value, i) => Math.abs(value - turn * sound[i + 1] + sound[i]));
    expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThan(0.05);
    const part = sound.subarray(4 * SAMPLE_RATE, 14 * SAMPLE_RATE);
    const cycleCount = part.filter((value, i) => value >= 0 && part[i - 1] < 0).length;
    expect(Math.abs(cycleCount - 10 * TONE_HZ)).toBeLessThanOrEqual(2);
  });

  test('after a rebuffer it settles 500 ms further back', async () => {
    const rig = new LiveRig({ live: { maxSpeed: 1.5 } });
    await rig.run(1000);
    await rig.cutLinkFor(7500);
    await rig.run(50_000);
    expect(rig.stallCount).toBe(1);
    expect(rig.player.currentLiveOffsetMs).toSatisfy(between(6480, 6530));
  });

  test('a seek sets the target, and a seek to the default position restores it', async () => {
    const rig = new LiveRig({ live: { maxSpeed: 1.5 } });
    await rig.run(1000);
    rig.player.seekBack();
    await rig.run(10_000);
    expect(rig.player.currentLiveOffsetMs).toSatisfy(between(11_000, 11_200));
    rig.player.seekToDefaultPosition();
    await rig.run(45_000);
    expect(rig.player.currentLiveOffsetMs).toSatisfy(between(5990, 6030));
  });

  test('a start position is a target too', async () => {
    const rig = new LiveRig({ start: { startPositionMs: 10_000 } });
    await rig.run(10_000);
    expect(rig.player.currentLiveOffsetMs).toSatisfy(between(20_000, 20_150));
  });

  test("it is off while the user's speed is not 1", async () => {
    const rig = new LiveRig();
    await rig.pauseFor(1000);
    await rig.run(3000);
    rig.player.setPlaybackSpeed(0.5);
    await rig.run(4000);
    rig.player.setPlaybackSpeed(1);
    await rig.run(3000);
    expect(rig.speeds).toEqual([1, 1.03, 0.5, 1, 1.03]);
  });

  test("the app's own control wins over the source's, and is kept in bounds", async () => {
    const control = { reset() {}, onRebuffer() {}, getTargetOffsetUs: () => undefined, getSpeed: () => 0.01 };
    const rig = new LiveRig({ configure: (builder) => builder.setLivePlaybackSpeedControl(control) });
    await rig.run(4000);
    expect(rig.player.currentLiveOffsetMs).toSatisfy(between(9000, 9100));
    rig.player.stop();
    expect(rig.player.liveSpeedFactor).toBe(1);
  });

  test('what a slow start loses at low latency is skipped before it starts, with nothing loaded again', async () => {
    const rig = new LiveRig({ live: { partMs: 200 }, frameMs: 100 });
    await rig.cutLinkFor(1500);
    await rig.runUntil({ state: 'ready' });
    expect(rig.player.currentLiveOffsetMs).toBeLessThan(1100);
    expect(new Set(rig.jumps.splice(0))).toEqual(new Set(['internal']));
    await rig.run(1000);
    const startsUs = rig.sources[0].loads.map(({ startUs }) => startUs);
    expect([rig.jumps, rig.stallCount, startsUs]).toEqual([[], 0, [...new Set(startsUs)]]);
  });

  test('600 ms of buffer is enough for reordered pictures and stretched sound', async () => {
    const rig = new LiveRig({ live: { partMs: 200 }, audio: 'muxed', frameMs: 50, isReordered: true });
    await rig.runUntil({ state: 'ready' });
    expect(rig.player.currentLiveOffsetMs).toBeLessThan(1000);
    await rig.pauseFor(200);
    await rig.run(20_000);
    expect(rig.speeds).toContain(1.02);
    expect(rig.player.currentLiveOffsetMs).toSatisfy(between(580, 700));
    expect([rig.stallCount, rig.speaker.starvedFrames]).toEqual([0, 0]);
  });
});
