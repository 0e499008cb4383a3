import fc from 'fast-check';
import { EngineRig, FILES, media } from './engine-rig';

const file = fc.constantFrom(...FILES);
const index = fc.nat(3);
const step = (name, ...values) => fc.tuple(fc.constant(name), ...values);
const action = fc.oneof(
  { weight: 3, arbitrary: step('play') },
  step('pause'),
  { weight: 2, arbitrary: step('seek', fc.nat(4200)) },
  { weight: 2, arbitrary: step('seekFromEnd', fc.constantFrom(0, 1, 10, 30, 100, 400, 900, 1300)) },
  step('seekToItem', index, fc.nat(4200)),
  step('restart'),
  step('tracks', fc.constantFrom([], [], ['audio'], ['video'], ['audio', 'video']), fc.constantFrom('en', 'fr')),
  step('mute', fc.boolean()),
  step('block', fc.boolean()),
  step('repeat', fc.constantFrom('off', 'one', 'all')),
  step('add', index, file),
  step('remove', index),
  step('move', index, index),
  step('cut', fc.nat(30_000), fc.constantFrom(1, 2, 9)),
  step('failDecoder', fc.constantFrom('audio', 'video')),
);

/** A playlist, the conditions that it plays in, and actions that are each followed by a wait. */
export const scenario = fc.record({
  files: fc.array(file, { minLength: 1, maxLength: 3 }),
  creepSeed: fc.oneof(fc.constant(0), fc.integer({ min: 1, max: 1e6 })),
  network: fc.constantFrom({}, { delayMs: 40, bitsPerSecond: 2e6 }, { delayMs: 200, bitsPerSecond: 60_000 }),
  decoder: fc.constantFrom({}, { decodeTimeMs: 4, startDelayMs: 30 }, { decodeTimeMs: 50, startDelayMs: 90 }),
  buffering: fc.constantFrom({}, { maxBufferMs: 1000 }, { bufferForPlaybackMs: 0, backBufferDurationMs: 2000 }),
  sinkState: fc.constantFrom('ready', 'ready', 'blocked'),
  steps: fc.array(fc.tuple(action, fc.oneof(fc.constantFrom(0, 1, 20), fc.nat(1500))), { maxLength: 14, size: 'max' }),
});

const PROBE_MS = 47;
/** How long sound and picture may take to be right again after an action or a change of state. */
const SETTLE_MS = 400;

/** Plays a scenario out, and watches all the while that what is seen and heard is what belongs at the position. */
export class Monkey {
  #rig;
  #hasSlowDecoder;
  #hasFastLink;
  #mayFail = false;
  #disturbedAtMs = 0;
  #fault;

  constructor({ files, ...options }) {
    this.#rig = new EngineRig(files, options);
    this.#hasSlowDecoder = options.decoder.decodeTimeMs > 30;
    this.#hasFastLink = options.network.bitsPerSecond === undefined;
    const { player, clock } = this.#rig;
    let wasPlaying = false;
    player.on('isPlaying', () => {
      const isCalm = clock.nowMs() - this.#disturbedAtMs > SETTLE_MS && !this.#mayFail && !this.#hasSlowDecoder;
      if (wasPlaying && player.playbackState === 'buffering' && isCalm && this.#hasFastLink)
        this.#fault ??= `it buffers with nothing to wait for, ${this.#where}`;
      wasPlaying = player.isPlaying;
      this.#disturbedAtMs = clock.nowMs();
    });
    player.on('positionDiscontinuity', ({ reason, newPosition }) => {
      if (
        reason === 'auto-transition' &&
        !this.#hasSlowDecoder &&
        player.currentPositionMs - newPosition.positionMs > 50
      )
        this.#fault ??= `it misses the start of an item, ${this.#where}`;
    });
  }

  async run(steps) {
    const { player, clock, network } = this.#rig;
    for (const [[name, ...values], waitMs] of steps) {
      this.#act(name, ...values);
      await this.#watch(waitMs);
    }
    network.clearFaults();
    this.#rig.failingType = undefined;
    this.#act('block', false);
    this.#act('repeat', 'off');
    this.#act('play');
    // A failure in an item that was loaded ahead is raised only when playback gets there.
    for (let waitedMs = 0, retries = 0; player.playbackState !== 'ended'; waitedMs += 500) {
      this.#check(waitedMs < 60_000 + 20_000 * player.mediaItemCount && retries < 9, 'it never ends');
      if (player.error && ++retries) this.#act('restart');
      await this.#watch(500);
    }
    // A step of loading that is under way runs to its end.
    await clock.advance(20_000);
    this.#check(clock.pendingTaskCount === 0, 'it does not sleep at the end');
    await this.#rig.releaseAndCheck();
  }

  #act(name, a, b) {
    const rig = this.#rig;
    const { player } = rig;
    const count = player.mediaItemCount;
    this.#disturbedAtMs = rig.clock.nowMs();
    this.#mayFail ||= name === 'cut' || name === 'failDecoder';
    ({
      play: () => (player.prepare(), player.play()),
      pause: () => player.pause(),
      seek: () => player.seekTo(a),
      seekFromEnd: () => player.seekTo((player.durationMs ?? 2000) - a),
      seekToItem: () => player.seekToMediaItem(a % count, b),
      restart: () => (player.stop(), player.prepare()),
      tracks: () => player.setTrackSelectionParameters({ disabledTrackTypes: a, preferredAudioLanguages: [b] }),
      mute: () => player.setMuted(a),
      block: () => rig.setBlocked(a),
      repeat: () => player.setRepeatMode(a),
      add: () => player.addMediaItem(rig.item(b), a % (count + 1)),
      remove: () => count > 1 && player.removeMediaItem(a % count),
      move: () => player.moveMediaItem(a % count, b % count),
      cut: () => rig.network.addFault({ atPosition: a, times: b }),
      failDecoder: () => (rig.failingType = a),
    })[name]();
  }

  async #watch(durationMs) {
    const rig = this.#rig;
    for (let leftMs = durationMs; leftMs > 0; leftMs -= PROBE_MS) {
      const before = rig.renderCount;
      await rig.clock.advance(Math.min(leftMs, PROBE_MS));
      this.#check(rig.renderCount - before < 500, 'it spins');
      this.#probe();
    }
  }

  #probe() {
    const { player, clock, screen, speaker } = this.#rig;
    if (this.#fault) throw new Error(this.#fault);
    const isExpected = this.#mayFail && ['io-network', 'decoding-failed'].includes(player.error?.code);
    if (player.error && !isExpected) throw player.error;
    const { currentPositionMs: positionMs, durationMs = Infinity, currentMediaItem: item } = player;
    this.#check(positionMs <= durationMs, 'the position is past the end');
    const { sounding } = speaker;
    this.#check(player.isPlaying || !sounding, 'there is sound while it is not playing');
    if (player.playbackState !== 'ready') return;

    const { framesUs, soundUntilUs } = media[item.uri];
    const disabled = player.trackSelectionParameters.disabledTrackTypes ?? [];
    const shown = screen.current?.image.origin;
    const isSettled = clock.nowMs() - this.#disturbedAtMs > SETTLE_MS && !this.#hasSlowDecoder && !this.#mayFail;
    const showsFrameAt = (fromMs, toMs) => {
      const [fromUs, toUs] = [fromMs, toMs].map((ms) => framesUs.findLast((us) => us <= ms * 1000 + 1) ?? framesUs[0]);
      return shown?.id === item.id && shown.timeUs >= fromUs && shown.timeUs <= toUs;
    };
    const hasPicture = framesUs.length > 0 && !disabled.includes('video');
    const seen = `it shows ${JSON.stringify(shown)}`;
    if (!player.isPlaying) {
      // A frame may be shown a moment early while playing, and a pause does not take that back.
      if (isSettled && hasPicture) this.#check(showsFrameAt(positionMs - 1, positionMs + 3), `paused, ${seen}`);
      if (isSettled && this.#hasFastLink) this.#check(clock.pendingTaskCount === 0, 'it does not sleep when paused');
      return;
    }
    if (positionMs < 70 || positionMs > Math.min(durationMs - 30, Math.max(soundUntilUs, ...framesUs) / 1000)) return;
    if (isSettled && hasPicture) this.#check(showsFrameAt(positionMs - 40, positionMs + 10), seen);
    const isInSound = positionMs < soundUntilUs / 1000 - 10;
    if (sounding && isInSound && clock.nowMs() - this.#disturbedAtMs > 120) {
      const isRight = Math.round(sounding.id) === Number(item.id) && Math.abs(sounding.timeMs - positionMs) < 20;
      this.#check(isRight, `it plays ${JSON.stringify(sounding)}`);
    } else if (isSettled && isInSound && !disabled.includes('audio') && speaker.status.state === 'ready') {
      this.#check(false, 'it is silent');
    }
  }

  get #where() {
    const { playbackState, currentPositionMs, currentMediaItem } = this.#rig.player;
    const time = this.#rig.clock.nowMs();
    return `${playbackState} at ${currentPositionMs} ms of ${JSON.stringify(currentMediaItem)}, at time ${time}`;
  }

  #check(isMet, fault) {
    if (!isMet) throw new Error(`${fault}, ${this.#where}`);
  }
}
