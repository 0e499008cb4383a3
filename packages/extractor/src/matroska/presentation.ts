import type { Sample } from '@exoweb/common';
import { MatroskaId as Id, type MasterElement } from '@exoweb/webm-parser';
import type { ExtractorOutput, SeekMap, SeekPoint } from '../extractor';
import type { Errands } from '../io/errands';
import { cuePointsOf } from './cue-points';
import type { Origin } from './opening';
import { SeekGate } from './seek-gate';
import { SeekIndex, type Route } from './seek-index';
import type { SegmentDirectory } from './segment-directory';
import type { SegmentInfo } from './segment-info';
import type { StoredBlock } from './stored-block';
import { fetchSubtitles } from './subtitle-fetch';
import { earliestPositionOf, SubtitleIndex, type SubtitlePlace } from './subtitle-index';
import type { TrackReader } from './track-reader';

/** What a Presentation is made of. */
export interface PresentationOptions {
  readonly output: ExtractorOutput;
  readonly errands: Errands;
  readonly tracks: readonly TrackReader[];
  readonly info: SegmentInfo;
  readonly origin: Origin;
  readonly directory: SegmentDirectory;
  readonly firstClusterPosition: number;
}

const MAX_AUDIO_LEAD_US: number = 2_000_000;

/** The tracks of a Segment on the period's timeline: it emits their samples, and knows the way to any time. */
export class Presentation {
  readonly #output: ExtractorOutput;
  readonly #errands: Errands;
  readonly #directory: SegmentDirectory;
  readonly #tracks: ReadonlyMap<number, TrackReader>;
  /** The track that seeks are planned for: the first video track, or else the first audio track. */
  readonly #leader: TrackReader;
  readonly #index: SeekIndex;
  readonly #subtitles: SubtitleIndex = new SubtitleIndex();
  readonly #preRollUs: number;
  readonly #statedDurationUs: number | undefined;
  #durationUs: number | undefined;
  #hasEnded: boolean = false;
  #hasSeenCues: boolean = false;
  #gate: SeekGate | undefined;
  /** Where the audio read since the last seek ends. */
  #audioEndUs: number = -Infinity;
  /** How far past a keyframe's time the audio that is stored before it can reach. */
  #audioLeadUs: number = 0;

  constructor({ output, errands, tracks, info, origin, directory, firstClusterPosition }: PresentationOptions) {
    this.#output = output;
    this.#errands = errands;
    this.#directory = directory;
    this.#tracks = new Map(tracks.map((track) => [track.entry.number, track]));
    this.#leader =
      tracks.find(({ entry }) => entry.format.type === 'video') ?? tracks.find(({ entry }) => entry.audio)!;
    this.#index = new SeekIndex(firstClusterPosition, !this.#leader.entry.audio);
    this.#preRollUs = Math.max(...tracks.map(({ preRollUs }) => preRollUs));
    this.#durationUs = this.#statedDurationUs = periodDurationUs(info, origin);
  }

  /** Whether the last seek started too late, because of a wrong cue. */
  get hasMissed(): boolean {
    return this.#gate?.hasMissed ?? false;
  }

  /** Gives the output a seek map. Its points go on improving as more is read. */
  publish(): void {
    const seekMap: SeekMap = {
      durationUs: this.#durationUs,
      isSeekable: true,
      getSeekPoints: (timeUs) => this.#seekPoints(timeUs),
    };
    this.#output.seekMap(seekMap);
  }

  /** Emits the samples of the next block. Throws an EbmlError if it is damaged. */
  read(block: StoredBlock): void {
    const track = this.#tracks.get(block.trackNumber);
    const samples = track?.read(block);
    const first = samples?.[0];
    if (!track || !samples || !first) return;
    if (track.entry.text) return this.#readSubtitles(track, block, samples);

    if (track.entry.audio) {
      this.#audioEndUs = Math.max(this.#audioEndUs, track.timing.endUs);
      // One block may straddle a keyframe, and a codec that counts from the packet before loses another to a seek.
      const blockCount = track.entry.audio.counter?.reset ? 2 : 1;
      this.#audioLeadUs = Math.max(this.#audioLeadUs, blockCount * (track.timing.endUs - first.timeUs));
    } else if (track === this.#leader && first.isKeyframe) {
      this.#audioLeadUs = Math.max(this.#audioLeadUs, this.#audioEndUs - first.timeUs);
    }
    if (track === this.#leader) this.#index.add(first.timeUs, first.isKeyframe, block.clusterPosition);
    for (const sample of samples) {
      if (this.#gate) this.#gate.offer(track, sample);
      else track.output.sample(sample);
    }
  }

  /** Takes in the Cues. Throws an EbmlError if they are damaged, and then uses none. */
  setCues(cues: MasterElement): void {
    this.#hasSeenCues = true;
    const points: SeekPoint[] = [];
    for (const { ticks, trackNumber = 0, clusterOffset, fields } of cuePointsOf(cues)) {
      const track = this.#tracks.get(trackNumber);
      const position = this.#directory.resolve(clusterOffset);
      if (position === undefined) continue;
      if (track === this.#leader) points.push({ timeUs: track.timeOf(ticks), position });
      if (!track?.entry.text?.isText) continue;
      const durationTicks = fields.uint(Id.CueDuration);
      const startUs = track.timeOf(ticks);
      const endUs = durationTicks === undefined ? undefined : track.timeOf(ticks + durationTicks);
      const relativePosition = fields.uint(Id.CueRelativePosition);
      this.#subtitles.add({ trackNumber, ticks, startUs, endUs, clusterPosition: position, relativePosition }, 'cues');
    }
    this.#index.setCues(points);
  }

  /** Stops trusting the Cues, so that seeks scan. */
  dropCues(): void {
    this.#index.setCues([]);
  }

  /** Whether Cues that have not been read would help a seek to `timeUs`. */
  wantsCues(timeUs: number): boolean {
    return !this.#hasSeenCues && this.#route(timeUs).keyframe === undefined;
  }

  /**
   * Prepares for the blocks that lead to `timeUs`, from a point no later than `latestStartUs`, and returns the route.
   * It sends for the subtitles that are up at that time but stored before the route's start.
   */
  seek(timeUs: number, latestStartUs: number): Route {
    const route = this.#route(timeUs, latestStartUs);
    this.skip();
    this.#index.readFrom(route.start.position);
    this.#gate = new SeekGate({
      targetUs: timeUs,
      leader: this.#leader,
      // Audio can start at any packet, and need not go back to the one that is indexed.
      keyframeUs: this.#leader.entry.audio ? undefined : route.keyframe?.timeUs,
      mayMiss: route.isFromCues,
    });
    const places = this.#subtitlesBefore(route, timeUs);
    if (places.length > 0) this.#errands.now(fetchSubtitles(places, (block) => this.read(block)));
    return route;
  }

  /** Says that the next block does not follow the last. */
  skip(): void {
    this.#audioEndUs = -Infinity;
    for (const track of this.#tracks.values()) track.reset();
  }

  /** Says that there are no more blocks. Unless the seek `hasMissed`, the duration is then known. */
  end(isTruncated: boolean): void {
    this.#gate?.settle();
    if (this.hasMissed) return;
    this.#index.end();
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    const timings = [...this.#tracks.values()].filter(({ entry }) => !entry.text).map(({ timing }) => timing);
    const last = timings.reduce((a, b) => (b.endUs > a.endUs ? b : a));
    const durationUs = last.isEndExact || isTruncated ? last.endUs : Math.max(last.endUs, this.#statedDurationUs ?? 0);
    if (durationUs === this.#durationUs || durationUs <= 0) return;
    this.#durationUs = durationUs;
    this.publish();
  }

  #readSubtitles(track: TrackReader, block: StoredBlock, samples: readonly Sample[]): void {
    const { trackNumber, ticks, clusterPosition, relativePosition } = block;
    const { timeUs: startUs, durationUs } = samples[0]!;
    if (track.entry.text?.isText) {
      const endUs = durationUs === undefined ? undefined : startUs + durationUs;
      this.#subtitles.add({ trackNumber, ticks, startUs, endUs, clusterPosition, relativePosition }, 'block');
    }
    for (const sample of samples) {
      if (this.#gate) this.#gate.offerSubtitle(track, sample);
      else track.output.sample(sample);
    }
  }

  #subtitlesBefore({ start }: Route, timeUs: number): SubtitlePlace[] {
    return this.#subtitles.before(start.position, timeUs);
  }

  /** Where reading for `timeUs` begins: at the first subtitle to be fetched, or else at the route's start. */
  #entryPosition(timeUs: number): number {
    const route = this.#route(timeUs);
    const [first] = this.#subtitlesBefore(route, timeUs);
    return first ? earliestPositionOf(first) : route.start.position;
  }

  #route(timeUs: number, latestStartUs: number = Infinity): Route {
    // Audio for a time just after a keyframe is stored in the Cluster before the keyframe's.
    const audioFromUs = timeUs - this.#preRollUs - Math.min(this.#audioLeadUs, MAX_AUDIO_LEAD_US);
    return this.#index.route(timeUs, Math.min(audioFromUs, latestStartUs));
  }

  #seekPoints(timeUs: number): ReturnType<SeekMap['getSeekPoints']> {
    const { keyframe } = this.#route(timeUs);
    if (!keyframe) {
      // The last keyframe known may be far back, and a seek that snaps to keyframes must not land there.
      const cues = this.#hasSeenCues ? undefined : this.#directory.find(Id.Cues);
      return { before: { timeUs, position: cues?.position ?? this.#entryPosition(timeUs) } };
    }
    const before = { timeUs: keyframe.timeUs, position: this.#entryPosition(timeUs) };
    const next = this.#index.after(Math.max(timeUs, keyframe.timeUs));
    if (!next) return { before };
    return { before, after: { timeUs: next.timeUs, position: this.#entryPosition(next.timeUs) } };
  }
}

function periodDurationUs({ durationUs, tickUs }: SegmentInfo, origin: Origin): number | undefined {
  if (durationUs === undefined) return undefined;
  // Some muxers state where the last block ends, and others how long after the first that is.
  const startUs = origin.ticks * tickUs + origin.primingUs;
  return Math.round(durationUs > startUs ? durationUs - startUs : durationUs);
}
