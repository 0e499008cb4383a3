import type { MetadataEntry, Sample } from '@exoweb/common';

/** Reads one sample of a metadata track. Throws a PlaybackError if it is damaged. */
export type MetadataParser = (sample: Sample) => readonly MetadataEntry[];

/**
 * A kind of timed metadata whose parser is fetched when a track needs it. The built-in ones read these codecs:
 *
 * | codec    | a sample holds                                                                                     |
 * | -------- | -------------------------------------------------------------------------------------------------- |
 * | `id3`    | one or more ID3v2 tags                                                                             |
 * | `emsg`   | one or more whole `emsg` boxes of either version; the sample's time is the event's                 |
 * | `scte35` | one splice information section; `documentTimeUs` is the stream's own clock at the sample's time    |
 * | `icy`    | one block of ICY metadata, without its length byte                                                 |
 *
 * A sample of the codec `date-range` is a DateRangeEntry as JSON in UTF-8.
 */
export interface MetadataFormat {
  /** For messages, such as `ID3`. */
  readonly name: string;
  readonly codecs: readonly string[];
  load(): Promise<MetadataParser>;
}
