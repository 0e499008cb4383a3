/**
 * A frame waits half a refresh for the compositor on average, and one more to be shown: 25 ms at 60 Hz, and 12 at 120.
 * This is within 10 ms of both.
 */
export const SCREEN_LATENCY_MS = 16;
