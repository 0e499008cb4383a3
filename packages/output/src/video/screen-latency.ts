// These are fixed because a page has no true measure of them: see the README.

/** At 60 Hz a frame waits 0 to 17 ms for the next refresh, and on many systems one refresh more. This is the middle. */
export const VIDEO_LATENCY_MS = 16;

/** A canvas takes a little longer to reach the compositor, and up to a refresh longer on a busy machine. */
export const CANVAS_LATENCY_MS = VIDEO_LATENCY_MS + 4;
