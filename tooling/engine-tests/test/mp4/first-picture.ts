/** Reads up to the first picture, and tells when it is and how many jumps it waited for. */
export function readToPicture(extraction) {
  let jumpCount = 0;
  const { tracks } = extraction.read(({ tracks, jumps }) => {
    if (tracks[0].samples.length === 0) jumpCount = jumps.length;
    return tracks[0].samples.length > 0;
  });
  return { startMs: tracks[0].samples[0].timeUs / 1000, jumpCount };
}
