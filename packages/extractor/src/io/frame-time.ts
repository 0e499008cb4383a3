/** The time of an audio frame, to the nearest microsecond. Never a negative zero. */
export function timeOfFrame(frame: number, sampleRate: number): number {
  return Math.round((frame * 1e6) / sampleRate) + 0;
}
