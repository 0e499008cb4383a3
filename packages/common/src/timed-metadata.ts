/** One frame of an ID3 tag. */
export interface Id3Entry {
  readonly type: 'id3';
  /** Such as `TIT2`, `TXXX` or `PRIV`. */
  readonly id: string;
  /** What tells frames with one id apart: the description of a `TXXX`, or the owner of a `PRIV`. */
  readonly description?: string;
  /** The values of a text, comment or URL frame. */
  readonly values?: readonly string[];
  readonly mimeType?: string;
  /** The payload of any other frame. */
  readonly data?: Uint8Array;
}

/** An event message, as DASH defines it. */
export interface EventMessageEntry {
  readonly type: 'emsg';
  readonly schemeIdUri: string;
  readonly value: string;
  readonly id: number;
  readonly durationMs?: number;
  readonly data: Uint8Array;
}

/** A SCTE-35 splice information section. */
export interface SpliceEntry {
  readonly type: 'scte35';
  readonly command: 'null' | 'schedule' | 'insert' | 'time-signal' | 'bandwidth-reservation' | 'private' | 'unknown';
  /** The whole section. */
  readonly data: Uint8Array;
}

/** What an internet radio station says that it is playing. */
export interface IcyEntry {
  readonly type: 'icy';
  readonly title?: string;
  readonly url?: string;
}

/** One piece of timed metadata. Its text comes from the media, so show it as text. Later releases may add types. */
export type MetadataEntry = Id3Entry | EventMessageEntry | SpliceEntry | IcyEntry;

/** Metadata whose time playback has reached. Plain data: it crosses threads. */
export interface TimedMetadata {
  /** Its time, as a position in the current item. */
  readonly positionMs: number;
  readonly entries: readonly MetadataEntry[];
}
