import type { Format, Sample } from '@exoweb/common';
import type { Continuation, Extractor, ExtractorInput, ExtractorOutput, TrackOutput } from '../extractor';
import { InputWindow, MAX_SKIP_BYTES } from './input-window';
import type { Waiting } from './waiting-read';

/** A read away from an extractor's course. */
export interface Errand {
  /** Where it starts to read. */
  readonly position: number;
  /** A seek abandons the run. One that is not urgent is then run again from its start. */
  run(input: InputWindow): Waiting<void>;
}

/** An errand that playback can start without. */
export interface LaterErrand extends Errand {
  /** How much media must have been emitted since the start, or the last seek, to play on while it is away. */
  readonly leadUs: number;
  /** Whether reading on also finds what it is after, so that it stays home when that is near. */
  readonly isOnCourse?: boolean;
  /** Whether there is no need for it any more. */
  isMoot?(): boolean;
}

/** Takes an extractor's errands. The extractor gets none of their bytes, and goes on where it left off. */
export interface Errands {
  /** Whether going away and coming back is cheap. If not, `later` does nothing. */
  readonly canJump: boolean;
  /** Runs an errand once there is enough to play, and at the latest before the extractor is done. */
  later(errand: LaterErrand): void;
  /** Runs an errand as soon as the call to the extractor returns. */
  now(errand: Errand): void;
}

/** An extractor whose `seek` may return another offset to be given bytes from. */
export interface SteeredExtractor extends Omit<Extractor, 'seek'> {
  seek(position: number, timeUs: number): number | undefined;
}

const MIN_LEAD_US: number = 5_000_000;
const MAX_LEAD_US: number = 25_000_000;
/** What a byte takes at 2 Mbit/s. */
const US_PER_BYTE: number = 4;

/** The lead that covers two requests and this many bytes on a slow link. */
export function leadUsFor(bytes: number): number {
  return Math.min(MIN_LEAD_US + bytes * US_PER_BYTE, MAX_LEAD_US);
}

/** Makes an extractor that can send for tags, pictures and the like without holding up its first samples. */
export function withErrands(
  output: ExtractorOutput,
  input: ExtractorInput,
  create: (output: ExtractorOutput, errands: Errands) => SteeredExtractor,
): Extractor {
  return new ErrandRunner(output, input, create);
}

class ErrandRunner implements Extractor, Errands {
  readonly canJump: boolean;
  readonly #main: SteeredExtractor;
  readonly #length: number | undefined;
  #later: LaterErrand[] = [];
  #urgent: Errand | undefined;
  #trip: { errand: Errand; steps: Waiting<void>; window: InputWindow; resume: number | 'done' } | undefined;
  /** The offset of the next byte that will be pushed. */
  #position: number = 0;
  /** Where to go instead of the offset of the last seek. */
  #redirect: Continuation;
  #fromUs: number = 0;
  #reachedUs: number = 0;

  constructor(
    output: ExtractorOutput,
    input: ExtractorInput,
    create: (output: ExtractorOutput, errands: Errands) => SteeredExtractor,
  ) {
    this.#length = input.length;
    this.canJump = input.length !== undefined && !input.lacksRanges;
    this.#main = create(
      {
        addTrack: (format): TrackOutput => this.#watch(output.addTrack(format), format),
        endTracks: (): void => output.endTracks(),
        seekMap: (seekMap): void => output.seekMap(seekMap),
        metadata: (metadata): void => output.metadata(metadata),
        warning: (warning): void => output.warning(warning),
      },
      this,
    );
  }

  later(errand: LaterErrand): void {
    if (this.canJump) this.#later.push(errand);
  }

  now(errand: Errand): void {
    this.#urgent = errand;
  }

  push(bytes: Uint8Array): Continuation {
    if (this.#redirect) return this.#takeRedirect();
    const end = (this.#position += bytes.length);
    if (!this.#trip) return this.#goTo(this.#steer(this.#main.push(bytes)));
    this.#trip.window.push(bytes);
    const next = this.#advance();
    // These bytes may run on into those that the extractor is waiting for.
    if (this.#trip || next === 'done' || next >= end || next < end - bytes.length) return this.#goTo(next);
    this.#position = next;
    return this.push(bytes.subarray(next - end));
  }

  end(): Exclude<Continuation, undefined> {
    if (this.#redirect) return this.#takeRedirect() ?? 'done';
    this.#trip?.window.end();
    const next = this.#trip ? this.#advance() : this.#steer(this.#main.end());
    return this.#goTo(next) ?? { position: this.#position };
  }

  seek(position: number, timeUs: number): void {
    this.#trip = this.#urgent = undefined;
    this.#fromUs = this.#reachedUs = timeUs;
    this.#position = position;
    this.#redirect = this.#goTo(this.#steer({ position: this.#main.seek(position, timeUs) ?? position }));
  }

  /** Where the next bytes must come from, given what the extractor wants. */
  #steer(wanted: Continuation): number | 'done' {
    const resume = typeof wanted === 'object' ? wanted.position : (wanted ?? this.#position);
    const errand = this.#takeErrand(resume);
    if (!errand) return resume;
    const window = new InputWindow(this.#length);
    window.moveTo(errand.position);
    this.#trip = { errand, steps: errand.run(window), window, resume };
    return this.#advance(errand.position);
  }

  /** Runs errands until one needs bytes, which by default follow on from `position`, or none is due. */
  #advance(position: number = this.#position): number | 'done' {
    const trip = this.#trip!;
    while (trip.steps.next().done) {
      this.#later = this.#later.filter((errand) => errand !== trip.errand);
      const errand = this.#takeErrand(trip.resume);
      if (!errand) {
        this.#trip = undefined;
        return trip.resume;
      }
      trip.errand = errand;
      trip.steps = errand.run(trip.window);
    }
    return trip.window.continuation()?.position ?? position;
  }

  #takeErrand(resume: number | 'done'): Errand | undefined {
    const urgent = this.#urgent;
    this.#urgent = undefined;
    if (urgent) return urgent;
    return this.#later.find((errand) => {
      if (errand.isMoot?.()) return false;
      if (resume === 'done') return true;
      const isNear = errand.isOnCourse && errand.position >= resume && errand.position <= resume + MAX_SKIP_BYTES;
      return !isNear && this.#reachedUs - this.#fromUs >= errand.leadUs;
    });
  }

  #goTo(next: number | 'done'): Continuation {
    if (next === 'done') return next;
    if (next === this.#position) return undefined;
    this.#position = next;
    return { position: next };
  }

  #takeRedirect(): Continuation {
    const redirect = this.#redirect;
    this.#redirect = undefined;
    return redirect;
  }

  #watch(track: TrackOutput, { type }: Format): TrackOutput {
    if (type !== 'audio' && type !== 'video') return track;
    return {
      format: (format): void => track.format(format),
      sample: (sample: Sample): void => {
        if (sample.timeUs > this.#reachedUs) this.#reachedUs = sample.timeUs;
        track.sample(sample);
      },
      end: (): void => track.end(),
    };
  }
}
