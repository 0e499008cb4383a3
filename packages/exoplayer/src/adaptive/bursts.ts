import { weightedQuantile } from './weighted-quantile';

/** Bytes that came together, and the time since those before them. */
export interface Arrival {
  readonly bytes: number;
  readonly durationMs: number;
}

/** An arrival that took this many times longer than the link needs for it came after a pause. */
const PAUSE_FACTOR: number = 2.5;
/** Shorter waits are the timers' and the network's own. */
const MIN_PAUSE_MS: number = 12;
/** A frame at 60 a second, less some jitter. */
const MIN_BURST_INTERVAL_MS: number = 14;

/** Adds arrivals up. */
export function total(arrivals: readonly Arrival[]): Arrival {
  return {
    bytes: arrivals.reduce((sum, { bytes }) => sum + bytes, 0),
    durationMs: arrivals.reduce((sum, { durationMs }) => sum + durationMs, 0),
  };
}

/** Bits a second. */
export function rateOf({ bytes, durationMs }: Arrival): number {
  return (bytes * 8000) / durationMs;
}

/** Leaves out the first arrival of each burst, whose time is mostly the encoder's. The rest show the link's speed. */
export function withoutPauses(arrivals: readonly Arrival[]): Arrival[] {
  const rates = arrivals.map((arrival) => ({ value: rateOf(arrival), weight: arrival.bytes }));
  const linkBps = weightedQuantile(rates, 0.75) ?? 0;
  return arrivals.filter((arrival) => arrival.durationMs < MIN_PAUSE_MS || rateOf(arrival) * PAUSE_FACTOR > linkBps);
}

/**
 * Whether each arrival is a whole burst, which came too fast to time: they keep an encoder's beat whatever their size.
 * On a full link, the larger take longer.
 */
export function areWholeBursts(arrivals: readonly Arrival[]): boolean {
  const durationsMs = arrivals.map(({ durationMs }) => durationMs);
  const keepsBeat = Math.min(...durationsMs) >= MIN_BURST_INTERVAL_MS && spread(durationsMs) < 1.5;
  return keepsBeat && spread(arrivals.map(({ bytes }) => bytes)) > 1.1 * spread(durationsMs);
}

function spread(values: readonly number[]): number {
  return Math.max(...values) / Math.min(...values);
}
