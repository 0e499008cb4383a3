import { PlaybackError } from '@exoweb/common';
import { ExoPlayerBuilder, NoSampleRenderer } from '@exoweb/exoplayer';
import {
  CapturingRenderer,
  fakeAudioFormat,
  fakeItem,
  FakeMediaClockRenderer,
  fakeVideoFormat,
  recordEvents,
  testPlayer,
} from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';

const timesMs = (renderer) => renderer.presented.map(({ sample }) => sample.timeUs / 1000);
const every40Ms = (fromMs, toMs) => Array.from({ length: (toMs - fromMs) / 40 }, (_, index) => fromMs + index * 40);

describe('playing one item', () => {
  test('presents every sample at its time, and ends at the duration', async () => {
    const { player, playUntil, video, audio, clock } = testPlayer([fakeItem('a', 3000)]);
    const events = recordEvents(player, ['playbackState', 'isPlaying']);
    await playUntil({ state: 'ended' });
    expect(timesMs(video)).toEqual(every40Ms(0, 3000));
    expect(timesMs(audio)).toEqual(every40Ms(0, 3000));
    expect(video.presented.map(({ atMs }) => atMs)).toEqual(every40Ms(0, 3000));
    expect([player.currentPositionMs, player.durationMs, clock.nowMs()]).toEqual([3000, 3000, 3000]);
    expect(events).toEqual([
      ['playbackState', 'buffering'],
      ['playbackState', 'ready'],
      ['isPlaying', true],
      ['playbackState', 'ended'],
      ['isPlaying', false],
    ]);
  });

  test('takes a renderer through its states', async () => {
    const { player, playUntil, video } = testPlayer([fakeItem('a', 1000)]);
    await playUntil({ state: 'ended' });
    player.release();
    expect(video.calls).toEqual(['enable', 'start', 'stop', 'disable', 'reset', 'reset', 'release']);
  });

  test('loads nothing before prepare', async () => {
    const { player, clock, sources } = testPlayer([fakeItem('a')]);
    player.play();
    await clock.advance(1000);
    expect([player.playbackState, sources.length]).toEqual(['idle', 0]);
  });

  test('an empty playlist ends at once', () => {
    const { player } = testPlayer();
    player.prepare();
    expect(player.playbackState).toBe('ended');
  });

  test('sleeps when paused, and when ended', async () => {
    const { player, playUntil, clock } = testPlayer([fakeItem('a', 5000)]);
    await playUntil({ positionMs: 1010 });
    player.pause();
    await clock.advance(1000);
    expect([clock.pendingTaskCount, player.currentPositionMs]).toEqual([0, 1010]);
    await playUntil({ state: 'ended' });
    await clock.advance();
    expect(clock.pendingTaskCount).toBe(0);
  });

  test('plays faster at a higher speed', async () => {
    const { player, playUntil, clock } = testPlayer([fakeItem('a', 4000)]);
    await playUntil({ positionMs: 2000 });
    player.setPlaybackSpeed(2);
    await playUntil({ state: 'ended' });
    expect(clock.nowMs()).toBe(3000);
  });

  test.each([
    ['audio', fakeAudioFormat],
    ['video', fakeVideoFormat],
  ])('plays %s alone', async (type, format) => {
    const rig = testPlayer([fakeItem('a', 1000, { formats: [format] })]);
    await rig.playUntil({ state: 'ended' });
    expect(timesMs(rig[type])).toEqual(every40Ms(0, 1000));
    expect(rig[type === 'audio' ? 'video' : 'audio'].calls).toEqual([]);
  });

  test('waits while a renderer suppresses playback', async () => {
    const { player, playUntil, runUntil, audio, clock } = testPlayer([fakeItem('a', 2000)]);
    await playUntil({ positionMs: 500 });
    audio.suppress('audio-blocked');
    await clock.advance(1000);
    expect(player).toMatchObject({
      playbackSuppressionReason: 'audio-blocked',
      playbackState: 'ready',
      isPlaying: false,
      currentPositionMs: 500,
    });
    audio.suppress(undefined);
    await runUntil({ state: 'ended' });
    expect(clock.nowMs()).toBe(3000);
  });

  test('a message reaches only its renderer', () => {
    const { player, video, audio } = testPlayer();
    player.sendMessage(video, { type: 'hello', payload: 1 });
    expect([video.messages, audio.messages]).toEqual([[{ type: 'hello', payload: 1 }], []]);
    expect(() => player.sendMessage(new CapturingRenderer('text'), { type: 'hello' })).toThrow(/not a renderer/);
  });

  test('a renderer without samples follows the position in each period', async () => {
    const seenMs = [];
    class Overlay extends NoSampleRenderer {
      name = 'overlay';
      render(positionUs) {
        seenMs.push([this.input.mediaItem.id, (positionUs - this.input.offsetUs) / 1000]);
        return positionUs + 100_000;
      }
    }
    const renderers = [new CapturingRenderer('video'), new Overlay()];
    await testPlayer([fakeItem('a', 2000), fakeItem('b', 2000)], { renderers }).playUntil({ state: 'ended' });
    expect(seenMs).toContainEqual(['a', 1960]);
    expect(seenMs).toContainEqual(['b', 40]);
    expect(seenMs.filter(([, timeMs]) => timeMs < 0 || timeMs > 2000)).toEqual([]);
  });

  test('the builder says what it lacks', () => {
    expect(() => new ExoPlayerBuilder().build()).toThrow(/setRenderersFactory/);
  });
});

describe('the clock', () => {
  test('follows the audio device', async () => {
    const video = new CapturingRenderer('video');
    const renderers = [video, new FakeMediaClockRenderer({ rate: 0.5 })];
    await testPlayer([fakeItem('a', 2000)], { renderers }).playUntil({ state: 'ended' });
    for (const { sample, atMs } of video.presented) expect(Math.abs(atMs - sample.timeUs / 500)).toBeLessThanOrEqual(1);
    expect(video.presented).toHaveLength(50);
  });

  test.each(['audio', 'video'])('runs on after short %s, also on repeat', async (short) => {
    const rig = { video: new CapturingRenderer('video'), audio: new FakeMediaClockRenderer() };
    const item = fakeItem('a', 4000, { trackDurationsUs: { [short]: 1_000_000 } });
    const { player, playUntil, clock } = testPlayer([item], { renderers: [rig.video, rig.audio] });
    const states = recordEvents(player, ['playbackState']);
    player.setRepeatMode('one');
    await playUntil(() => clock.nowMs() >= 7960);
    const long = rig[short === 'audio' ? 'video' : 'audio'];
    expect(long.presented.map(({ atMs }) => atMs)).toEqual(every40Ms(0, 8000));
    expect(rig[short].presented.map(({ atMs }) => atMs)).toEqual([...every40Ms(0, 1000), ...every40Ms(4000, 5000)]);
    expect(states.map(([, state]) => state)).toEqual(['buffering', 'ready']);
  });
});

describe('errors', () => {
  const offline = new PlaybackError('io-network', 'offline');

  test('what was loaded plays first, and prepare() goes on from there', async () => {
    let isOffline = true;
    const getError = (positionUs) => (isOffline && positionUs >= 3_000_000 ? offline : undefined);
    const { player, playUntil, video, sources } = testPlayer([fakeItem('a', 5000, { getError })]);
    const events = recordEvents(player, ['error', 'timeline']);
    await playUntil({ error: true });
    expect(player).toMatchObject({ error: offline, playbackState: 'idle', currentPositionMs: 3000, durationMs: 5000 });
    expect(sources[0].isReleased).toBe(true);
    isOffline = false;
    await playUntil({ state: 'ended' });
    expect(player.error).toBeUndefined();
    expect(timesMs(video)).toEqual(every40Ms(0, 5000));
    expect(events.filter(([name]) => name === 'error')).toEqual([['error', offline]]);
  });

  test('less than the start threshold still plays before the error', async () => {
    const getError = (positionUs) => (positionUs >= 1_000_000 ? offline : undefined);
    const { player, playUntil } = testPlayer([fakeItem('a', 5000, { getError })]);
    player.seekTo(600);
    await playUntil({ error: true });
    expect(player.currentPositionMs).toBe(1000);
  });

  test.each([
    ['its timeline', { timelineError: offline, timelineDelayMs: 10 }],
    ['its tracks', { getError: () => offline }],
    ['its first samples', { getError: (positionUs) => (positionUs === undefined ? undefined : offline) }],
  ])('an item that cannot get %s fails when playback reaches it', async (_, source) => {
    const { player, playUntil, video, clock } = testPlayer([
      fakeItem('a', 2000),
      fakeItem('b', 2000, source),
      fakeItem('c', 1000),
    ]);
    await playUntil({ error: true });
    expect(player).toMatchObject({ error: offline, currentMediaItemIndex: 1, currentPositionMs: 0 });
    expect([video.presented.length, clock.nowMs()]).toEqual([50, expect.closeTo(2005, -2)]);
    player.seekToNextMediaItem();
    await playUntil({ state: 'ended' });
    expect(video.presented.at(-1).mediaItem.id).toBe('c');
  });

  test('a renderer that throws gives a coded error, and the player goes on afterwards', async () => {
    const { player, playUntil, runUntil, video } = testPlayer([fakeItem('a', 2000)]);
    await playUntil({ positionMs: 500 });
    video.failWith(new TypeError('a bug'));
    await runUntil({ error: true });
    expect(player.error).toMatchObject({ code: 'unexpected', message: 'unexpected: a bug' });
    expect([player.currentPositionMs, video.state]).toEqual([500, 'disabled']);
    await playUntil({ state: 'ended' });
  });

  test('a source factory that throws fails only its item', async () => {
    const createMediaSource = () => {
      throw offline;
    };
    const { player, playUntil } = testPlayer([fakeItem('a')], {
      configure: (builder) => builder.setMediaSourceFactory({ createMediaSource }),
    });
    await playUntil({ error: true });
    expect(player.error).toBe(offline);
  });

  test('a renderer that fails to let go keeps nothing else from being released', async () => {
    class Stubborn extends CapturingRenderer {
      onDisabled() {
        throw new Error('stuck');
      }
    }
    const audio = new CapturingRenderer('audio');
    const { player, playUntil, sources } = testPlayer([fakeItem('a')], { renderers: [new Stubborn('video'), audio] });
    const warnings = recordEvents(player, ['warning']);
    await playUntil({ positionMs: 100 });
    player.stop();
    expect([audio.calls.at(-1), sources[0].isReleased]).toEqual(['reset', true]);
    expect(warnings.map(([, { message }]) => message)).toEqual(['unexpected: stuck']);
  });
});

describe('stopping', () => {
  test('stop() frees the media, and keeps the playlist, position and tracks', async () => {
    const { player, playUntil, sources, clock, video } = testPlayer([fakeItem('a', 3000)]);
    await playUntil({ positionMs: 1200 });
    player.stop();
    expect(player).toMatchObject({
      playbackState: 'idle',
      currentPositionMs: 1200,
      durationMs: 3000,
      isLoading: false,
    });
    expect([sources[0].isReleased, clock.pendingTaskCount, player.currentTracks.groups.length]).toEqual([true, 0, 2]);
    video.presented.length = 0;
    await playUntil({ state: 'ended' });
    expect(timesMs(video)).toEqual(every40Ms(1200, 3000));
  });

  test.each([0, 5, 15, 25, 500])('release() after %i ms leaves nothing running', async (afterMs) => {
    const source = { timelineDelayMs: 10, prepareDelayMs: 10, loadDelayMs: 10 };
    const { player, sources, clock } = testPlayer([fakeItem('a', 2000, source), fakeItem('b', 2000, source)]);
    player.prepare();
    player.play();
    await clock.advance(afterMs);
    player.release();
    await clock.advance();
    expect(sources.length).toBeGreaterThan(0);
    expect([sources.filter((each) => !each.isReleased), clock.pendingTaskCount]).toEqual([[], 0]);
  });

  test('a listener may release the player in the middle of playback', async () => {
    const { player, clock, sources } = testPlayer([fakeItem('a', 1000), fakeItem('b', 1000)]);
    player.on('mediaItemTransition', () => player.release());
    player.prepare();
    player.play();
    await clock.advance(1500);
    expect([sources.map((each) => each.isReleased), clock.pendingTaskCount]).toEqual([[true, true], 0]);
  });
});
