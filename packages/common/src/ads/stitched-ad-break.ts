/** An ad that a server has stitched into a stream. */
export interface StitchedAd {
  readonly durationMs: number;
  readonly id?: string;
  readonly title?: string;
  /** How much must play before the viewer may skip it. Absent if they may not. */
  readonly skipOffsetMs?: number;
  /** The advertiser's page. It is left out unless it is http or https. */
  readonly clickThroughUri?: string;
}

/** Where a stream has ads of its own, as a stitcher's tracking data or SCTE-35 gives it. */
export type StitchedAdBreak = {
  /** Names the break from one update to the next. */
  readonly id: string;
  /** They play one after another, from the break's start. */
  readonly ads: readonly StitchedAd[];
  /** Whether a seek over it leaves it unplayed. By default that holds only in a live stream. */
  readonly mayBeSoughtOver?: boolean;
} & (
  | {
      /** The time in the stream, ads included. That of a live stream counts from the first period that the player saw. */
      readonly startMs: number;
    }
  | {
      /** The wall-clock time, in a stream that has dates. */
      readonly startUnixTimeMs: number;
    }
);
