/** What a period has learnt of its media that the timeline shows. */
export interface MediaFacts {
  readonly durationUs: number | undefined;
  /** Whether the duration has been checked by loading to the end. */
  readonly isDurationFinal: boolean;
  readonly isSeekable: boolean;
  readonly isLive: boolean;
}

/** A stated duration stands if the samples end within this of it, as a last frame or a muxer's rounding may explain. */
const DURATION_SLACK_US = 1_000_000;

/** The facts, from the seek map, the input's length, and the time that its samples end if it was loaded to its end. */
export function deriveFacts(
  { durationUs, isSeekable }: Pick<MediaFacts, 'durationUs' | 'isSeekable'>,
  totalLength: number | undefined,
  endUs: number | undefined,
): MediaFacts {
  if (endUs !== undefined && (durationUs ?? Infinity) - endUs > DURATION_SLACK_US) durationUs = Math.max(0, endUs);
  const isLive = totalLength === undefined && durationUs === undefined && !isSeekable;
  return { durationUs, isDurationFinal: endUs !== undefined, isSeekable, isLive };
}

/** Adds what one period has learnt to what another had. A period that starts over knows less, and must not undo it. */
export function mergeFacts(known: MediaFacts, fresh: MediaFacts): MediaFacts {
  const isBetter =
    fresh.isDurationFinal || (!known.isDurationFinal && (fresh.durationUs ?? -1) > (known.durationUs ?? -1));
  const { durationUs, isDurationFinal } = isBetter ? fresh : known;
  const isSeekable = known.isSeekable || fresh.isSeekable;
  return { durationUs, isDurationFinal, isSeekable, isLive: known.isLive && fresh.isLive };
}

/** Whether two sets of facts make the same timeline. */
export function isSameTimeline(a: MediaFacts | undefined, b: MediaFacts): boolean {
  return a !== undefined && a.durationUs === b.durationUs && a.isSeekable === b.isSeekable && a.isLive === b.isLive;
}
