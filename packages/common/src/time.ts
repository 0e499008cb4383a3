/** Converts the milliseconds of the app-facing API to the integer microseconds used inside. */
export function msToUs(timeMs: number): number {
  return Math.round(timeMs * 1000);
}

/** Converts to milliseconds. The fraction is kept, so that a frame's time survives a round trip through the app. */
export function usToMs(timeUs: number): number {
  return timeUs / 1000;
}
