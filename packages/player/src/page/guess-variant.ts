const VARIANT: RegExp = /^#EXT-X-STREAM-INF:(?:.*,)?BANDWIDTH=(\d+).*[\r\n]+([^#\s].*)/gm;
/** The share of the estimate that adaptation starts with. */
const USABLE_SHARE: number = 0.7;

/** The URI, as written, of the variant of an HLS playlist that the engine is likeliest to start with. */
export function guessVariant(playlist: string, estimateBps: number = guessBandwidthBps()): string | undefined {
  const variants = [...playlist.matchAll(VARIANT)].sort((a, b) => Number(b[1]) - Number(a[1]));
  const variant = variants.find(([, bitrate]) => Number(bitrate) <= estimateBps * USABLE_SHARE) ?? variants.at(-1);
  const uri = variant?.[2]!.trim();
  // Variables are the parser's to fill in.
  return uri?.includes('{$') ? undefined : uri;
}

/** As the default BandwidthMeter guesses on a good link. Where the two differ, that costs one request. */
function guessBandwidthBps(): number {
  const { connection } = navigator as { readonly connection?: { readonly downlink?: number } };
  return Math.min(Math.max(connection?.downlink ?? 0, 2), 5) * 1e6;
}
