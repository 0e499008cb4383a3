import { PlaybackError, type Format, type MediaMetadata, type Sample, type TrackGroup } from '@exoweb/common';
import type { ExtractorOutput, TrackOutput } from '@exoweb/extractor';
import type { ChunkStream } from './chunk-source';
import { ChunkTrack } from './chunk-track';

/** More than any broadcast has, with a caption service for each language. */
const MAX_TRACKS: number = 128;

/** What StreamTracks need of their stream. */
export interface StreamTracksOwner {
  /** Returns whether to keep a sample. */
  admit(track: ChunkTrack, sample: Sample): boolean;
  warn(warning: PlaybackError): void;
}

/** The tracks of one stream of chunks. They start as the manifest describes them, and are corrected by the media. */
export class StreamTracks {
  /** Tags found in the media. */
  metadata: MediaMetadata | undefined;
  readonly #stream: ChunkStream;
  readonly #owner: StreamTracksOwner;
  readonly #tracks: Map<string, ChunkTrack> = new Map();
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
    for (const format of muxedFormats) this.#add(keyOf(format, counts), format, format);
  }

  get all(): ChunkTrack[] {
    return [...this.#tracks.values()];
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

  /** Withdraws the sound and pictures that the first chunk turned out not to have. */
  confirm(): void {
    const found = this.all.filter(({ isFound, isDense }) => isFound && isDense);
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
    return {
      format: (next: Format): void => void (format = complete(next)),
      sample: (sample: Sample): void => {
        if (this.#owner.admit(track, sample)) track.append(sample, format);
      },
      end: ignore,
    };
  }

  /** Puts the media's codec in place of one that the manifest lacks or has wrong. */
  #correctGroup(track: ChunkTrack, found: Format, encodingIndex: number): void {
    const { formats } = track.group;
    const index = track === this.#main ? encodingIndex : 0;
    const stated = familyOf(formats[index]!.codec);
    if (stated === familyOf(found.codec)) return;
    const correct = (format: Format, at: number): Format =>
      at === index ? found : familyOf(format.codec) === stated ? { ...format, codec: found.codec } : format;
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
