/** Fades one sound into another of the same length. The level holds whether the two are alike or unrelated. */
export function crossfade(from: Float32Array, to: Float32Array): Float32Array {
  const { length } = from;
  let product = 0;
  let energy = 0;
  for (let i = 0; i < length; i++) {
    product += from[i]! * to[i]!;
    energy += from[i]! * from[i]! + to[i]! * to[i]!;
  }
  const likeness = energy > 0 ? Math.max(0, (2 * product) / energy) : 1;
  const output = new Float32Array(length);
  for (let i = 0; i < length; i++) {
    const progress = (i + 0.5) / length;
    const rise = progress * progress * (3 - 2 * progress);
    // Unrelated sounds add in power, not in amplitude, and would dip by 3 dB half way.
    const power = 1 - 2 * rise * (1 - rise) * (1 - likeness);
    output[i] = (from[i]! + rise * (to[i]! - from[i]!)) / Math.sqrt(power);
  }
  return output;
}
