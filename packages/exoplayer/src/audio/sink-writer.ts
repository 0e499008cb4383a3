import type { PlayerSettings } from '@exoweb/common';
import type { AudioChunk } from './audio-processor';
import type { AudioDevice, AudioSink } from './audio-sink';
import { mixChannels } from './channel-mixer';
import { PositionMap } from './position-map';
import type { ProcessorChain } from './processor-chain';
import { Resampler } from './resampler';
import { MAX_CLOSED_GAP_US, type SoundLine } from './sound-line';
import { countFrames } from './timed-pcm';
import { WrittenSound } from './written-sound';

/** One write takes no more media than this, even if the processors make nothing of it. */
const MAX_INPUT_US = 4_000_000;
/** How far a splice may move either way to where the waves agree: half a period at 83 Hz. */
const SPLICE_REACH_US = 6000;
/** How much of the two waves is compared. */
const SPLICE_MATCH_US = 10_000;
/** The sound that a splice brings with it: quick to make, yet enough to last until more is written. */
const SPLICE_LENGTH_US = 200_000;
/** If this thread is held up for longer while it makes that sound, the sink may have passed the splice. */
const MAX_SPLICE_HOLD_UP_US = 40_000;
/** The position may be ahead of what is heard by this much, so the sound is kept for that long behind it. */
const KEEP_BEHIND_US = 500_000;

/**
 * Takes the sound of a line through the processors into a sink, in the device's rate and layout, and remembers which
 * time each of the sink's frames stands for. Durations are real time; times are renderer time.
 */
export class SinkWriter {
  readonly #line: SoundLine;
  readonly #chain: ProcessorChain;
  #sink: AudioSink;
  /** Known from the first write on. */
  #device: AudioDevice = { sampleRate: 48_000, channelCount: 2 };
  #map: PositionMap = new PositionMap(0);
  #written: WrittenSound = new WrittenSound();
  #resampler: Resampler | undefined;
  /** The frames written, and those that the resampler owes. It keeps its fraction. */
  #acceptedFrames: number = 0;
  #startUs: number = 0;
  #fadesIn: boolean = false;
  /** Whether output is being collected for a splice, rather than written. */
  #isSplicing: boolean = false;

  constructor(line: SoundLine, chain: ProcessorChain, sink: AudioSink) {
    this.#line = line;
    this.#chain = chain;
    this.#sink = sink;
  }

  /** The sink that is being written to. */
  get sink(): AudioSink {
    return this.#sink;
  }

  /** Whether anything has been written since the last restart. */
  get hasWritten(): boolean {
    return this.#acceptedFrames > 0;
  }

  /** Whether the last of the sound may need `flushTail` to reach the sink. */
  get hasTail(): boolean {
    return this.#chain.mayHoldSound;
  }

  /** Whether the sink has played all that it was given. */
  get isSinkDry(): boolean {
    return this.#sink.playedFrames >= this.#written.endFrame;
  }

  /** How long the sound that has yet to be heard lasts. */
  get queuedUs(): number {
    return this.#toUs(this.#acceptedFrames - this.#sink.playedFrames);
  }

  /** The time of a frame of the sink that had not been heard at the last `forgetHeard`. */
  timeOf(frame: number): number {
    return this.#map.timeOf(frame);
  }

  /** The position at which a frame is due. The first is due at the start, even if sound before it was left out. */
  dueTimeOf(frame: number): number {
    return frame === 0 ? Math.min(this.#startUs, this.timeOf(0)) : this.timeOf(frame);
  }

  /** How long until what is heard has got `leadUs` of real time ahead of a position that moves at `speed`. */
  timeUntilAheadUs(speed: number, leadUs: number): number {
    const usPerFrame = (speed * 1e6) / this.#device.sampleRate;
    return this.#toUs(this.#map.framesUntilAhead(this.#sink.playedFrames, usPerFrame, leadUs * speed));
  }

  forgetHeard(positionUs: number): void {
    const frame = this.#sink.playedFrames;
    this.#line.forgetBefore(positionUs - KEEP_BEHIND_US);
    this.#map.forgetBefore(frame);
    this.#written.forgetBefore(frame);
  }

  /** Writes waiting sound until the queue has grown by just over `durationUs`. It may stop short with more waiting. */
  write(device: AudioDevice, durationUs: number): void {
    this.#device = device;
    const lastFrame = this.#acceptedFrames + this.#toFrames(durationUs);
    const lastInputUs = this.#line.givenUntilUs + MAX_INPUT_US;
    while (this.#acceptedFrames <= lastFrame && this.#line.givenUntilUs < lastInputUs) {
      const pcm = this.#line.next();
      if (!pcm) return;
      for (const chunk of this.#chain.process(pcm)) this.#convert(chunk);
    }
  }

  /** Writes what the processors and the resampler hold back. Sound that follows no longer joins perfectly. */
  flushTail(): void {
    for (const chunk of this.#chain.drain()) this.#convert(chunk);
    this.#drainResampler();
    // If the end of the sound was left out, the position passes over it as the sink runs dry.
    const end = { frame: this.#acceptedFrames, timeUs: this.#line.givenUntilUs, usPerFrame: 0 };
    if (end.timeUs - this.timeOf(end.frame) > MAX_CLOSED_GAP_US) this.#map.add(end);
  }

  /** Flushes the sink, whose first frame will then be at `timeUs`. Keeps the waiting sound from that time on. */
  restart(timeUs: number, fadeIn: boolean, settings: PlayerSettings): void {
    this.#line.skipTo(timeUs);
    this.#flush(timeUs, fadeIn, settings);
  }

  /** Flushes a sink that is not being heard, to make its sound again from a position, in that sink or another. */
  rewrite(positionUs: number, settings: PlayerSettings, sink: AudioSink): void {
    if (sink !== this.#sink) {
      this.#sink.flush({ fadeIn: false });
      this.#sink = sink;
      this.#resampler = undefined;
    }
    const timeUs = Math.max(positionUs, this.#startUs);
    this.#line.rewind(timeUs);
    this.#flush(timeUs, this.#fadesIn || timeUs > this.#startUs, settings);
  }

  /** Changes to other settings as soon as the sink allows, with no break in the sound or in its times. */
  splice(settings: PlayerSettings): void {
    const reach = this.#toFrames(SPLICE_REACH_US);
    const matchLength = this.#toFrames(SPLICE_MATCH_US);
    const lastFrame = this.#written.endFrame - reach - matchLength;
    let frame = this.#sink.firstReplaceableFrame + reach;
    if (frame > lastFrame) {
      // So little is queued that the change can come after it.
      for (const chunk of this.#chain.drain()) this.#convert(chunk);
      this.#drainResampler();
      return this.#chain.reset(settings);
    }
    const map = this.#map;
    const written = this.#written;
    this.#makeSplicedSound(map.timeOf(frame), settings);
    // A late splice would repeat or leave out some of the media, so it is worth one more try.
    const laterFrame = this.#sink.firstReplaceableFrame + reach;
    if (this.#toUs(laterFrame - frame) > MAX_SPLICE_HOLD_UP_US && laterFrame <= lastFrame) {
      frame = laterFrame;
      this.#makeSplicedSound(map.timeOf(frame), settings);
    }

    // Stretched sound is out of phase with its source, and a cross-fade between the two would dip.
    const spliceFrame = written.findMatch(this.#written, frame, reach, matchLength);
    const channels = this.#written.read(0, this.#written.endFrame);
    this.#sink.replace(spliceFrame, channels);
    written.cutAt(spliceFrame);
    written.append(channels);
    map.splice(Math.max(0, frame - 2 * reach), spliceFrame, this.#map);
    this.#map = map;
    this.#written = written;
    this.#acceptedFrames += spliceFrame;
  }

  /** Begins a new map and new written sound, which the sink does not get. */
  #makeSplicedSound(timeUs: number, settings: PlayerSettings): void {
    this.#line.rewind(timeUs);
    this.#begin(timeUs, settings);
    this.#isSplicing = true;
    try {
      this.write(this.#device, SPLICE_LENGTH_US);
      if (this.#toUs(this.#written.endFrame) < SPLICE_MATCH_US) this.flushTail();
    } finally {
      this.#isSplicing = false;
    }
  }

  #flush(timeUs: number, fadeIn: boolean, settings: PlayerSettings): void {
    this.#sink.flush({ fadeIn });
    this.#startUs = timeUs;
    this.#fadesIn = fadeIn;
    this.#begin(timeUs, settings);
  }

  #begin(timeUs: number, settings: PlayerSettings): void {
    this.#chain.reset(settings);
    this.#resampler?.reset();
    this.#map = new PositionMap(timeUs);
    this.#written = new WrittenSound();
    this.#acceptedFrames = 0;
  }

  #convert(chunk: AudioChunk): void {
    const { sampleRate, channelCount } = this.#device;
    if (this.#resampler?.inputRate !== chunk.sampleRate) {
      this.#drainResampler();
      this.#resampler = new Resampler(chunk.sampleRate, sampleRate);
    }
    const usPerFrame = (chunk.usPerFrame * chunk.sampleRate) / sampleRate;
    this.#map.add({ frame: this.#acceptedFrames, timeUs: chunk.timeUs, usPerFrame });
    this.#acceptedFrames += (countFrames(chunk) * sampleRate) / chunk.sampleRate;
    this.#send(this.#resampler.process(mixChannels(chunk.channels, channelCount)));
  }

  #drainResampler(): void {
    this.#send(this.#resampler?.drain() ?? []);
    this.#acceptedFrames = this.#written.endFrame;
  }

  #send(channels: readonly Float32Array[]): void {
    if (!channels[0]?.length) return;
    this.#written.append(channels);
    if (!this.#isSplicing) this.#sink.write(channels);
  }

  #toUs(frameCount: number): number {
    return Math.round((frameCount * 1e6) / this.#device.sampleRate);
  }

  #toFrames(durationUs: number): number {
    return Math.round((durationUs * this.#device.sampleRate) / 1e6);
  }
}
