interface NetworkGlobals {
  readonly navigator?: {
    readonly connection?: { readonly downlink?: number; readonly effectiveType?: string; readonly saveData?: boolean };
  };
}

/** Enough for standard definition. Most links carry it, and a wrong guess costs one segment. */
const DEFAULT_BPS: number = 2_000_000;
const SAVING_BPS: number = 500_000;
/** Browsers report no more than 10 Mbit/s, and a start at the top of a ladder is a slow one. */
const MAX_BPS: number = 5_000_000;

/** Guesses the bandwidth, in bits a second, from what the browser says of the connection. */
export function guessBandwidthBps(): number {
  const { downlink = 0, effectiveType = '4g', saveData } = (globalThis as NetworkGlobals).navigator?.connection ?? {};
  const reportedBps = downlink > 0 ? downlink * 1e6 : undefined;
  if (saveData) return Math.min(reportedBps ?? Infinity, SAVING_BPS);
  if (effectiveType !== '4g') return Math.min(reportedBps ?? SAVING_BPS, DEFAULT_BPS);
  // A browser that has loaded only small things reports a low figure for any good link.
  return Math.min(Math.max(reportedBps ?? 0, DEFAULT_BPS), MAX_BPS);
}
