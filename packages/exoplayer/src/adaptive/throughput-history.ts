import { weightedQuantile } from './weighted-quantile';

interface Sample {
  readonly bps: number;
  readonly durationMs: number;
  readonly atMs: number;
}

const MAX_SAMPLES: number = 40;
/** A sample counts half as much as one that is this much newer. */
const HALF_LIFE_MS: number = 6000;
/** Samples in a row under this share of the estimate are a collapse, once they have lasted `COLLAPSE_MS`. */
const COLLAPSE_SHARE: number = 0.55;
const COLLAPSE_MS: number = 450;

/** A sliding weighted median of throughput, which forgets the past at once when the link collapses. */
export class ThroughputHistory {
  /** In bits a second, once there is a sample. */
  estimateBps: number | undefined;
  #samples: Sample[] = [];

  add(bps: number, durationMs: number, atMs: number): void {
    const samples = [...this.#samples.slice(1 - MAX_SAMPLES), { bps, durationMs, atMs }];
    const limitBps = (this.estimateBps ?? 0) * COLLAPSE_SHARE;
    const slow = samples.slice(samples.findLastIndex((sample) => sample.bps >= limitBps) + 1);
    // One slow sample may be a busy thread's, whose backlog is in the next.
    const hasCollapsed = slow.length > 1 && slow.reduce((sum, sample) => sum + sample.durationMs, 0) >= COLLAPSE_MS;
    this.#samples = hasCollapsed ? slow : samples;
    const weighted = this.#samples.map((sample) => ({
      value: sample.bps,
      weight: Math.sqrt(sample.durationMs) * 2 ** ((sample.atMs - atMs) / HALF_LIFE_MS),
    }));
    this.estimateBps = weightedQuantile(weighted, 0.5);
  }
}
