import { PlaybackError, type Format, type Sample, type TrackType } from '@exoweb/common';
import type { ExtractorOutput, TrackOutput } from '@exoweb/extractor';
import { distanceUs, unwrapOffsetUs, type Anchor, type Anchors, type Reader } from './anchors';
import { FirstTimestamp, type Opening } from './first-timestamp';

/** A larger step is a jump in the timestamps, and the main stream may be this far from where its playlist says. */
const JUMP_US: number = 1_000_000;
/** Less than a frame. */
const EXACT_US: number = 15_000;
/** The playlist of a rendition may be lined up with the main one only roughly: this, or three of its segments. */
const RENDITION_SLACK_US: number = 10_000_000;
const MAX_HELD: number = 100_000;

/** A chunk, as its playlist places it. */
export interface Span {
  readonly startUs: number;
  readonly endUs: number;
  readonly clockId: number;
  readonly targetDurationUs: number;
  /** Set when a picture is met in it, even one that gives no sample for want of a keyframe. */
  hasPictures: boolean;
}

/** Where the sound and pictures that have been read end. */
export interface MediaEnds {
  readonly audioUs?: number;
  readonly videoUs?: number;
  readonly lastPictureUs?: number;
}

interface TimedTrack {
  readonly type: TrackType;
  readonly output: TrackOutput;
  offsetUs?: number;
  /** The two latest times, and when the latest sample ends. */
  latestUs?: number;
  secondUs?: number;
  endUs?: number;
}

/**
 * Moves what one extractor gives from the time of its timestamps to that of the period. It holds the first samples until
 * it has an anchor. See the README in this folder.
 */
export class SampleTimer {
  readonly #anchors: Anchors;
  readonly #reader: Reader;
  /** Where the pictures of another variant have ended, if this is to go straight on from them. */
  readonly #joinUs: number | undefined;
  readonly #first: FirstTimestamp = new FirstTimestamp();
  readonly #tracks: TimedTrack[] = [];
  #span: Span;
  #anchor: Anchor | undefined;
  #offsetUs: number | undefined;
  #held: (() => void)[] = [];
  /** The latest time of any sound or picture: now, and when the chunk began. */
  #frontUs: number = -Infinity;
  #frontAtStartUs: number = -Infinity;
  #isOver: boolean = false;
  #isOverdue: boolean = false;
  #stopListening: (() => void) | undefined;
  #onSettled: (() => void) | undefined;
  #failure: PlaybackError | undefined;

  constructor(anchors: Anchors, reader: Reader, span: Span, joinUs: number | undefined) {
    this.#anchors = anchors;
    this.#reader = reader;
    this.#span = span;
    this.#joinUs = joinUs;
  }

  get ends(): MediaEnds {
    const [audio, video] = ['audio', 'video'].map((type) => this.#tracks.find((track) => track.type === type));
    return { audioUs: audio?.endUs, videoUs: video?.endUs, lastPictureUs: video?.latestUs };
  }

  /** Whether it has passed on or holds any sample. */
  get hasSamples(): boolean {
    return this.#offsetUs !== undefined || this.#held.length > 0;
  }

  /** The output to give the extractor. */
  wrap(output: ExtractorOutput): ExtractorOutput {
    return {
      addTrack: (format: Format): TrackOutput => this.#addTrack(format.type, output.addTrack(format)),
      endTracks: (): void => {
        output.endTracks();
        this.#first.onTracksKnown();
      },
      seekMap: (seekMap): void => output.seekMap(seekMap),
      metadata: (metadata): void => output.metadata(metadata),
      warning: (warning): void => output.warning(warning),
    };
  }

  /** Call it before each chunk's bytes. */
  begin(span: Span): void {
    this.#span = span;
    this.#isOver = false;
    this.#frontAtStartUs = this.#frontUs;
    if (this.#offsetUs !== undefined) this.#record();
  }

  /** Takes the timestamp of a picture before its sample, which may never come. */
  onPicture(mediaUs: number): void {
    this.#span.hasPictures = true;
    if (this.#offsetUs !== undefined) return;
    this.#first.onPicture(Math.round(mediaUs));
    this.#tryAnchor();
  }

  /** Says that the media has no timestamps. Returns the time to count from. */
  startUntimed(): number {
    this.#settle(0);
    return this.#span.startUs;
  }

  /** Call it after each chunk's bytes. Resolves once its samples are written, or `stop` is called. */
  async end(): Promise<void> {
    this.#isOver = true;
    this.#tryAnchor();
    if (this.#stopListening) await new Promise<void>((resolve) => (this.#onSettled = resolve));
    if (this.#failure) throw this.#failure;
  }

  /** Drops what is held, and waits no more. */
  stop(): void {
    this.#held = [];
    this.#stopListening?.();
    this.#stopListening = undefined;
    this.#onSettled?.();
  }

  #addTrack(type: TrackType, output: TrackOutput): TrackOutput {
    const track: TimedTrack = { type, output };
    this.#tracks.push(track);
    this.#first.onTrack(type);
    return {
      format: (format: Format): void => {
        if (this.#offsetUs === undefined) this.#hold(() => output.format(format));
        else output.format(format);
      },
      sample: (sample: Sample): void => {
        if (this.#offsetUs !== undefined) return this.#write(track, sample);
        this.#hold(() => this.#write(track, sample));
        this.#first.onSample(type, sample);
        this.#tryAnchor();
      },
      end: (): void => undefined,
    };
  }

  #hold(write: () => void): void {
    if (this.#held.push(write) > MAX_HELD) this.#isOver = this.#isOverdue = true;
  }

  #tryAnchor(): void {
    const opening = this.#offsetUs === undefined ? this.#first.find(this.#isOver) : undefined;
    if (!opening) return;
    const offsetUs = this.#reader.rank === 0 ? this.#lead(opening) : this.#follow(opening);
    if (offsetUs !== undefined) return this.#settle(offsetUs);
    this.#stopListening ??= this.#anchors.listen(this.#reader, (isOverdue) => {
      this.#isOverdue ||= isOverdue;
      try {
        this.#tryAnchor();
      } catch (thrown) {
        this.#failure = PlaybackError.from(thrown);
      }
    });
  }

  #lead({ mediaUs, isExact }: Opening): number {
    const { startUs } = this.#span;
    const joinUs = this.#joinUs ?? startUs;
    const slackUs = isExact && this.#joinUs !== undefined ? EXACT_US : JUMP_US;
    // A keyframe that has leading pictures lies a little after the end of those before it.
    const placeUs = Math.abs(joinUs - startUs) < JUMP_US / 5 ? startUs : joinUs;
    return this.#find(mediaUs, joinUs, slackUs) ?? this.#find(mediaUs, startUs, slackUs) ?? this.#add(mediaUs, placeUs);
  }

  #follow({ mediaUs }: Opening): number | undefined {
    const { startUs, targetDurationUs } = this.#span;
    const offsetUs = this.#find(mediaUs, startUs, Math.max(RENDITION_SLACK_US, 3 * targetDurationUs));
    const isCurrent = offsetUs !== undefined && distanceUs(this.#anchor!, startUs) === 0;
    if (!isCurrent && !this.#isOverdue && this.#anchors.isAwaiting(this.#reader, startUs)) return undefined;
    return offsetUs ?? (this.#reader.rank === 1 ? this.#add(mediaUs, startUs) : startUs - mediaUs);
  }

  /** Takes up a known anchor that puts a timestamp near a time. */
  #find(mediaUs: number, nearUs: number, slackUs: number): number | undefined {
    const offsetOf = ({ offsetUs }: Anchor): number => unwrapOffsetUs(offsetUs, mediaUs, nearUs);
    const errorOf = (anchor: Anchor): number => Math.abs(mediaUs + offsetOf(anchor) - nearUs);
    const fitting = this.#anchors.near(this.#span.clockId, nearUs).filter((anchor) => errorOf(anchor) <= slackUs);
    if (this.#reader.rank === 0) fitting.sort((a, b) => errorOf(a) - errorOf(b));
    this.#anchor = fitting[0];
    return this.#anchor && offsetOf(this.#anchor);
  }

  #add(mediaUs: number, placeUs: number): number {
    const { clockId, endUs } = this.#span;
    this.#anchor = { clockId, offsetUs: placeUs - mediaUs, fromUs: placeUs, untilUs: endUs };
    this.#anchors.use(this.#anchor, placeUs, endUs);
    return this.#anchor.offsetUs;
  }

  #settle(offsetUs: number): void {
    const held = this.#held;
    this.#offsetUs = offsetUs;
    this.stop();
    this.#record();
    for (const write of held) write();
  }

  #record(): void {
    const { startUs, endUs } = this.#span;
    if (this.#anchor && !this.#anchors.hasLeader(this.#reader)) this.#anchors.use(this.#anchor, startUs, endUs);
    this.#reader.reachedUs = endUs;
    this.#reader.isAnchoring = false;
    this.#anchors.notify();
  }

  #write(track: TimedTrack, sample: Sample): void {
    if (track.type !== 'video' && track.type !== 'audio') {
      return track.output.sample({ ...sample, timeUs: sample.timeUs + this.#offsetUs! });
    }
    track.offsetUs ??= this.#offsetUs!;
    if (this.#isJump(track, sample.timeUs + track.offsetUs)) this.#bridge(track, sample.timeUs);
    const timeUs = sample.timeUs + track.offsetUs;
    if (timeUs > (track.latestUs ?? -Infinity)) [track.secondUs, track.latestUs] = [track.latestUs, timeUs];
    else if (timeUs < track.latestUs!) track.secondUs = Math.max(track.secondUs ?? -Infinity, timeUs);
    const latestUs = track.latestUs!;
    if (sample.durationUs === undefined) track.endUs = 2 * latestUs - (track.secondUs ?? latestUs);
    else if (timeUs === latestUs) track.endUs = timeUs + sample.durationUs;
    this.#frontUs = Math.max(this.#frontUs, timeUs);
    track.output.sample({ ...sample, timeUs });
  }

  /** A pause in a track is no jump if the chunk has room for it, and has not just begun. */
  #isJump({ latestUs, offsetUs }: TimedTrack, timeUs: number): boolean {
    if (latestUs === undefined || Math.abs(timeUs - latestUs) <= JUMP_US) return false;
    if (timeUs < latestUs || offsetUs !== this.#offsetUs) return true;
    const { startUs, endUs } = this.#span;
    const hasJustBegun = this.#frontUs - this.#frontAtStartUs < JUMP_US / 2;
    return timeUs > Math.max(startUs, this.#frontAtStartUs) + (hasJustBegun ? 0 : endUs - startUs) + JUMP_US;
  }

  /** The first track to meet a jump finds or makes the anchor, and the others follow when they meet it. */
  #bridge(track: TimedTrack, mediaUs: number): void {
    const dueUs = Math.max(Math.min(track.endUs!, track.latestUs! + JUMP_US), this.#span.startUs - JUMP_US);
    const timeUs = mediaUs + this.#offsetUs!;
    if (track.offsetUs === this.#offsetUs || timeUs < dueUs - JUMP_US || timeUs > this.#frontUs + 2 * JUMP_US) {
      this.#offsetUs = this.#find(mediaUs, dueUs, JUMP_US / 2) ?? this.#add(mediaUs, dueUs);
      this.#record();
    }
    track.offsetUs = this.#offsetUs;
  }
}
