import type { Format, Sample } from '@exoweb/common';

/** A sample with the format that it is in. The format stays the same object until it changes. */
export interface StreamSample extends Sample {
  readonly format: Format;
  /**
   * Marks a picture that is decoded for the sake of later ones and never shown, because the stream has already given one
   * for its time from another encoding. A run of them starts with a keyframe.
   */
  readonly isDecodeOnly?: boolean;
  /** The resource that it is from, to name in messages, if that is not the item's. */
  readonly uri?: string;
  /** What to add to the times of its cues, if they do not count from the start of the period. */
  readonly cueOffsetUs?: number;
}

/** The next sample, `end` after the last, or `undefined` while the next has not been loaded. */
export type StreamRead = StreamSample | 'end' | undefined;

/**
 * The samples of one selected track, in decode order and in period time. After a selection or a seek it starts on a
 * keyframe at or before the position, with whatever pre-roll the codec needs; renderers hide what comes early.
 */
export interface SampleStream {
  /** What `read` would return. */
  peek(): StreamRead;
  read(): StreamRead;
  /** Skips to the last loaded keyframe at or before `timeUs`, if that is ahead. Returns how many samples it skipped. */
  skipToKeyframe(timeUs: number): number;
  /** Looks ahead, at the unread sample that is `offset` before the last one loaded, for keys to be fetched in time. */
  peekFromEnd?(offset: number): StreamSample | undefined;
  /** If present, output from this time on is decoded only for the sake of earlier output, and is not presented. */
  readonly endTimeUs?: number;
  /** Says that the reader presents samples this long after their time, so a seek should bring those from before it. */
  keepBehind?(durationUs: number): void;
}
