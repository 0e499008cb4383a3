// These are fixed because a page has no true measure of them: see the README.

/** At 60 Hz a frame waits 0 to 17 ms for the next refresh, and on many systems one refresh more. This is the middle. */
export const VIDEO_LATENCY_MS = 16;

/** A canvas first waits a refresh to go to the compositor: 17 ms at 60 Hz, and 8 at 120. */
export const CANVAS_LATENCY_MS = VIDEO_LATENCY_MS + 12;
