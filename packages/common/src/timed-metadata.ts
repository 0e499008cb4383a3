/** One frame of an ID3 tag. Which fields it has depends on the kind of frame. */
export interface Id3Entry {
  readonly type: 'id3';
  /** Such as `TIT2`, `TXXX` or `PRIV`. The common ids of version 2.2 are given as their later equivalents. */
  readonly id: string;
  /** What tells frames with one id apart: the description of a `TXXX`, or the owner of a `PRIV`. */
  readonly description?: string;
  /** The values of a text, comment or URL frame. */
  readonly values?: readonly string[];
  /** Of a `COMM` or `USLT`, as an ISO 639-2 code. */
  readonly language?: string;
  /** Of a `GEOB` as stated. Of an `APIC` as its bytes show, and absent unless it is a raster image. */
  readonly mimeType?: string;
  /** Of a `GEOB`. */
  readonly fileName?: string;
  /** What an `APIC` shows, in ID3's numbering. The front cover is 3. */
  readonly pictureType?: number;
  /** The payload of a frame that has no `values`. */
  readonly data?: Uint8Array;
}

/** An event message, as DASH defines it. If it wraps ID3 or SCTE-35, their entries follow it. */
export interface EventMessageEntry {
  readonly type: 'emsg';
  readonly schemeIdUri: string;
  readonly value: string;
  readonly id: number;
  /** Absent if unknown. */
  readonly durationMs?: number;
  readonly data: Uint8Array;
}

/** A SCTE-35 segmentation descriptor: the start or end of a programme, a break or an advertisement. */
export interface SpliceSegmentation {
  readonly eventId: number;
  /** Whether it withdraws the event with this id. It then has no other fields. */
  readonly isCancelled: boolean;
  /** Its `segmentation_type_id`, such as 0x34 for the start of a provider's placement opportunity. */
  readonly typeId?: number;
  readonly durationMs?: number;
  /** What identifies the content, with its `segmentation_upid_type`. */
  readonly upid?: { readonly type: number; readonly data: Uint8Array };
  readonly segmentNumber?: number;
  readonly segmentCount?: number;
}

/** What a SCTE-35 `splice_insert` says, beside its time. */
export interface SpliceInsert {
  readonly eventId: number;
  /** Whether it withdraws the event with this id. It then has no other fields. */
  readonly isCancelled: boolean;
  /** True at the start of a break, and false at the return from one. */
  readonly isOutOfNetwork?: boolean;
  readonly isImmediate?: boolean;
  readonly breakDurationMs?: number;
  /** Whether the break ends after its duration with no further command. */
  readonly returnsAutomatically?: boolean;
  readonly programId?: number;
  readonly availNumber?: number;
  readonly availCount?: number;
}

/** A SCTE-35 splice information section. It usually comes some seconds before the splice that it announces. */
export interface SpliceEntry {
  readonly type: 'scte35';
  /** Of an `encrypted` section only `data` is known. */
  readonly command:
    'null' | 'schedule' | 'insert' | 'time-signal' | 'bandwidth-reservation' | 'private' | 'encrypted' | 'unknown';
  /**
   * Add this to the `positionMs` that the entry came with to get the position of the splice in the current item. It is
   * zero for an immediate splice, negative for a late notice, and absent if the command names no time.
   */
  readonly timeUntilSpliceMs?: number;
  /** Present if the command is `insert`. */
  readonly insert?: SpliceInsert;
  readonly segmentations: readonly SpliceSegmentation[];
  /** The whole section. */
  readonly data: Uint8Array;
}

/** What an internet radio station says that it is playing. */
export interface IcyEntry {
  readonly type: 'icy';
  /** `StreamTitle`, often the artist and the song. It is empty if the station has withdrawn the last one. */
  readonly title?: string;
  /** `StreamUrl`. It is unchecked, and may be any text. */
  readonly url?: string;
  /** The whole block, for the fields that some stations add. */
  readonly text: string;
}

/** A span of wall-clock time that a streaming playlist marks, such as a programme or a break. */
export interface DateRangeEntry {
  readonly type: 'date-range';
  readonly id: string;
  /** Names the set of attributes that the range has, and what they mean. */
  readonly class?: string;
  readonly startUnixTimeMs: number;
  /** Absent until the playlist says where the range ends. */
  readonly durationMs?: number;
  /** How long it is expected to be. */
  readonly plannedDurationMs?: number;
  /** Its attributes by name, such as `X-AD-ID` or `SCTE35-OUT`, as written but without quotes. */
  readonly attributes: Readonly<Record<string, string>>;
}

/** One piece of timed metadata. Its text comes from the media, so show it as text. Later releases may add types. */
export type MetadataEntry = Id3Entry | EventMessageEntry | SpliceEntry | IcyEntry | DateRangeEntry;

/** Metadata whose time playback has reached. Plain data: it crosses threads. */
export interface TimedMetadata {
  /** Its time, as a position in the current item. In an ad, that is where the content goes on. */
  readonly positionMs: number;
  readonly entries: readonly MetadataEntry[];
}
