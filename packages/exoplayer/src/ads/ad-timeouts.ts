/**
 * How long ads may hold playback up. Time counts only while the player is to play and is buffering for their sake.
 * `Infinity` waits for ever.
 */
export interface AdTimeouts {
  /** For a loader to say where the breaks are. 5 s by default. */
  readonly breaksMs?: number;
  /** For the ads of a break to become known. 5 s by default. */
  readonly adsMs?: number;
  /** For the media of an ad: its start and all of its stalls together. 8 s by default. */
  readonly mediaMs?: number;
}

/** Fills in the defaults. Throws a RangeError for a limit that is negative or not a number. */
export function resolveTimeouts({
  breaksMs = 5000,
  adsMs = 5000,
  mediaMs = 8000,
}: AdTimeouts = {}): Required<AdTimeouts> {
  const timeouts = { breaksMs, adsMs, mediaMs };
  for (const [name, limitMs] of Object.entries(timeouts)) {
    if (!(limitMs >= 0)) throw new RangeError(`the ad timeout ${name} must be 0 or more, not ${limitMs}`);
  }
  return timeouts;
}
