import type { Cue, Format, PlaybackError, Sample } from '@exoweb/common';

/** Cues that are shown together. */
export interface TimedCues {
  /** On the timeline of the sample that they came from. */
  readonly startUs: number;
  /** If absent, the cues stay until the start of the track's next `TimedCues` that has no end, which may be empty. */
  readonly endUs?: number;
  readonly cues: readonly Cue[];
}

/** Turns the samples of one text track into cues. A seek makes a new one. */
export interface SubtitleParser {
  /**
   * Takes the next sample, and returns its cues in order of their start. It leaves out a damaged cue, with a warning,
   * and throws a PlaybackError if the sample is of no use at all. It can still be given the next.
   */
  parse(sample: Sample): readonly TimedCues[];
}

/** Makes a parser for the samples of `format`. */
export type SubtitleParserFactory = (format: Format, warn: (warning: PlaybackError) => void) => SubtitleParser;

/**
 * A kind of subtitles whose parser is fetched when a track needs it. The built-in ones read these codecs:
 *
 * | codec                              | a sample holds                                                               |
 * | ---------------------------------- | ---------------------------------------------------------------------------- |
 * | `webvtt`, `subrip`, `ssa`, `ttml`  | a whole document in UTF-8; its cues are cut to `durationUs`, if there is one |
 * | `subrip-block`                     | the text of one cue                                                          |
 * | `ssa-block`                        | one event as Matroska stores it; the script's header is the `description`    |
 * | `webvtt-block`                     | a line for the id, one for the settings, then the text; the header likewise  |
 * | `wvtt`                             | the boxes of ISO 14496-30; the header likewise                               |
 * | `tx3g`                             | 3GPP timed text; `description` is the sample entry from its display flags on |
 * | `cea-608`, `cea-708`               | `cc_data` triplets, in presentation order                                    |
 */
export interface SubtitleFormat {
  /** For messages, such as `WebVTT`. */
  readonly name: string;
  readonly codecs: readonly string[];
  /** Lower-case file extensions, without the dot, and MIME types that suggest a file in the first of `codecs`. */
  readonly extensions?: readonly string[];
  readonly mimeTypes?: readonly string[];
  /** Whether a file with this text is a document in the first of `codecs`. Absent if the format has no files. */
  sniff?(text: string): boolean;
  load(): Promise<SubtitleParserFactory>;
}
