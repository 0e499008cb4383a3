/** A low-pass filter, sampled at each fraction of an input frame on which an output frame can fall. */
export interface SincFilter {
  /** A multiple of four. Tap `tapCount / 2 - 1` is on the input frame at or before the output frame. */
  readonly tapCount: number;
  readonly phaseCount: number;
  /** `phaseCount + 1` rows of taps. The last row is a whole frame on, to interpolate towards. */
  readonly taps: Float32Array;
}

/** The filter's length in frames of the lower rate. With the two below, it is flat to 0.44 of that rate. */
const LENGTH = 96;
/** As a share of the lower rate. The stopband then starts at its Nyquist frequency. */
const CUTOFF = 0.47;
/** The Kaiser window that gives 90 dB. */
const BETA = 9;
/** Enough to be exact between all the usual rates. */
const MAX_PHASES = 640;

/** Designs the Kaiser-windowed sinc that turns `inputStep` frames into `outputStep`. The two have no common factor. */
export function designSincFilter(inputStep: number, outputStep: number): SincFilter {
  const stretch = Math.max(1, inputStep / outputStep);
  const tapCount = 4 * Math.ceil((LENGTH * stretch) / 4);
  const phaseCount = Math.min(outputStep, Math.ceil(MAX_PHASES / stretch));
  const taps = new Float32Array((phaseCount + 1) * tapCount);
  const half = tapCount / 2;
  const bandwidth = (2 * CUTOFF) / stretch;
  const scale = bandwidth / besselI0(BETA);
  for (let phase = 0; phase <= phaseCount; phase++) {
    for (let tap = 0; tap < half; tap++) {
      const distance = half - 1 - tap + phase / phaseCount;
      const angle = Math.PI * bandwidth * distance;
      const window = besselI0(BETA * Math.sqrt(1 - (distance / half) ** 2));
      const index = phase * tapCount + tap;
      // The filter is symmetric, so the table reads the same backwards.
      taps[index] = taps[taps.length - 1 - index] = scale * window * (angle === 0 ? 1 : Math.sin(angle) / angle);
    }
  }
  return { tapCount, phaseCount, taps };
}

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-9 * sum; k++) {
    term *= (x * x) / (4 * k * k);
    sum += term;
  }
  return sum;
}
