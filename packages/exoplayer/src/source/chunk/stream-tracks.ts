import { PlaybackError, type Format, type MediaMetadata, type Sample, type TrackGroup } from '@exoweb/common';
import type { ExtractorOutput, TrackOutput } from '@exoweb/extractor';
import type { Chunk, ChunkStream } from './chunk-source';
import { ChunkTrack } from './chunk-track';
import { LeapGuard } from './leap-guard';

/** More than any broadcast has, with a caption service for each language. */
const MAX_TRACKS: number = 128;
/** No container stores one track this far ahead of another that it still has. */
const MAX_INTERLEAVE_US: number = 30_000_000;

/** What StreamTracks need of their stream. */
export interface StreamTracksOwner {
  /** Returns whether to keep a picture of the main track. */
  admit(sample: Sample): boolean;
  warn(warning: PlaybackError): void;
}

/** The tracks of one stream of chunks. They start as the manifest describes them, and are corrected by the media. */
export class StreamTracks {
  /** Tags found in the media. */
  metadata: MediaMetadata | undefined;
  readonly #stream: ChunkStream;
  readonly #owner: StreamTracksOwner;
  readonly #tracks: Map<string, ChunkTrack> = new Map();
  readonly #guard: LeapGuard;
  #all: readonly ChunkTrack[];
  /** The track whose group has a format for each encoding. */
  #main: ChunkTrack;
  #isConfirmed: boolean = false;

  constructor(stream: ChunkStream, owner: StreamTracksOwner) {
    this.#stream = stream;
    this.#owner = owner;
    const { id, encodings, muxedFormats = [] } = stream;
    const counts = new Map<string, number>();
    this.#main = new ChunkTrack({ id, type: encodings[0]!.type, formats: encodings }, undefined);
    this.#tracks.set(keyOf(encodings[0]!, counts), this.#main);
    this.#all = [this.#main];
    this.#guard = new LeapGuard((warning) => owner.warn(warning));
    for (const format of muxedFormats) this.#add(keyOf(format, counts), format, format);
  }

  get all(): readonly ChunkTrack[] {
    return this.#all;
  }

  get main(): ChunkTrack {
    return this.#main;
  }

  /** Whether there are tracks to offer: the manifest says enough, or an extractor has declared its own. */
  get areKnown(): boolean {
    return this.#isConfirmed || !this.#stream.needsProbe;
  }

  get groups(): TrackGroup[] {
    return this.all.filter(({ isOffered }) => isOffered).map(({ group }) => group);
  }

  /** An output for a new extractor of one encoding. */
  createOutput(encodingIndex: number): ExtractorOutput {
    const counts = new Map<string, number>();
    return {
      addTrack: (format: Format): TrackOutput => this.#connect(keyOf(format, counts), format, encodingIndex),
      endTracks: (): void => this.confirm(),
      seekMap: (): void => undefined,
      metadata: (metadata: MediaMetadata): void => void (this.metadata = { ...this.metadata, ...metadata }),
      warning: (warning: PlaybackError): void => this.#owner.warn(warning),
    };
  }

  /** Empties every track, for a load that starts at `timeUs`. */
  reset(timeUs: number): void {
    this.#guard.reset();
    for (const track of this.all) track.reset(timeUs);
  }

  /** `isSpliced` says that the chunk may not continue the last. */
  onChunkStart(chunk: Chunk, isSpliced: boolean): void {
    this.#guard.onChunkStart(chunk, isSpliced);
    if (isSpliced) for (const track of this.all) track.beginSplice(track === this.#main);
  }

  /** Hears that a chunk has been loaded whole, or passed over. `isSearching` says that pictures may yet be found. */
  onChunkEnd({ endUs, isPartial }: Chunk, isSearching: boolean): void {
    this.#guard.onChunkEnd();
    if (isPartial) return;
    this.confirm();
    for (const track of this.all) if (!isSearching || track !== this.#main) track.onSegmentEnd(endUs);
  }

  /** Finds the tracks that a long chunk has left behind, without waiting for its end. Loading began at `startUs`. */
  findAbsent(startUs: number): void {
    const dense = this.all.filter(({ isDense }) => isDense);
    const reachOf = ({ queue }: ChunkTrack): number => Math.max(startUs, queue.largestTimeUs ?? startUs);
    const frontUs = Math.min(this.#guard.chunkEndUs, Math.max(...dense.map(reachOf)));
    for (const track of dense) if (reachOf(track) < frontUs - MAX_INTERLEAVE_US) track.markAbsent(frontUs);
  }

  /** Withdraws the sound and pictures that the first chunk turned out not to have. */
  confirm(): void {
    const found = this.all.filter(({ isFound, isDense }) => isFound && (isDense || !this.#main.isDense));
    if (this.#isConfirmed || found.length === 0) return;
    this.#isConfirmed = true;
    for (const track of this.all) track.isOffered = track.isFound || !track.isDense;
    if (this.#main.isFound || !this.#main.isDense) return;
    // The encodings are of something else than the manifest said, and the choice between them has to stay.
    const main = found.find(({ type }) => type === 'video') ?? found[0]!;
    this.#main.group = { ...main.group, type: this.#main.type, formats: this.#main.group.formats.slice(0, 1) };
    const formats = this.#stream.encodings.map(({ id, bitrate }) => ({ ...main.group.formats[0]!, id, bitrate }));
    main.group = { id: this.#stream.id, type: main.type, formats };
    this.#main = main;
  }

  #add(key: string, format: Format, declared: Format | undefined): ChunkTrack {
    if (this.#tracks.size >= MAX_TRACKS) {
      throw new PlaybackError('container-malformed', `the stream has more than ${MAX_TRACKS} tracks`);
    }
    const track = new ChunkTrack({ id: `${this.#stream.id}/${key}`, type: format.type, formats: [format] }, declared);
    this.#tracks.set(key, track);
    this.#all = [...this.#all, track];
    return track;
  }

  #connect(key: string, first: Format, encodingIndex: number): TrackOutput {
    const ignore = (): void => undefined;
    if (this.#stream.ignoredTypes?.includes(first.type)) return { format: ignore, sample: ignore, end: ignore };
    const track = this.#tracks.get(key) ?? this.#add(key, first, undefined);
    const complete = (format: Format): Format =>
      withLabels(format, track === this.#main ? this.#stream.encodings[encodingIndex] : track.declared);
    let format = complete(first);
    if (!track.isFound && track.isDense) this.#correctGroup(track, format, encodingIndex);
    track.isFound = track.isOffered = true;
    const write = (sample: Sample, sampleFormat: Format): void => {
      track.markPresent();
      if (track !== this.#main || track.type !== 'video' || this.#owner.admit(sample))
        track.append(sample, sampleFormat);
    };
    return {
      format: (next: Format): void => void (format = complete(next)),
      sample: (sample: Sample): void => this.#guard.offer(track, sample, format, write),
      end: ignore,
    };
  }

  /** Puts the media's codec in place of one that the manifest lacks or has wrong. */
  #correctGroup(track: ChunkTrack, found: Format, encodingIndex: number): void {
    const { formats } = track.group;
    const index = track === this.#main ? encodingIndex : 0;
    const stated = familyOf(formats[index]!.codec);
    if (stated === familyOf(found.codec)) return;
    // Some decoders cannot be asked about a format without its description.
    const { codec, description } = found;
    const correct = (format: Format, at: number): Format =>
      at === index
        ? found
        : familyOf(format.codec) === stated
          ? { ...format, codec, ...(found.type === 'audio' && { description }) }
          : format;
    track.group = { ...track.group, formats: formats.map(correct) };
  }
}

/** What a track has in common with its namesakes in other chunks. Containers number tracks as they like. */
function keyOf({ type, codec, captionChannel = 1 }: Format, counts: Map<string, number>): string {
  if (codec.startsWith('cea-')) return `${codec}-${captionChannel}`;
  const kind = type === 'metadata' ? codec : type;
  const count = counts.get(kind) ?? 0;
  counts.set(kind, count + 1);
  return count === 0 ? kind : `${kind}-${count + 1}`;
}

/** How to decode is the media's to say, and what to call the track the manifest's. */
function withLabels(format: Format, declared: Format | undefined): Format {
  if (!declared) return format;
  const { id, label, language, isDefault, isForced, roles, bitrate, frameRate } = declared;
  const labels = Object.entries({ id, label, language, isDefault, isForced, roles, bitrate });
  return { frameRate, ...format, ...Object.fromEntries(labels.filter(([, value]) => value !== undefined)) };
}

function familyOf(codec: string): string {
  const name = codec.split('.', 1)[0]!.toLowerCase();
  return { avc3: 'avc1', hev1: 'hvc1' }[name] ?? name;
}
