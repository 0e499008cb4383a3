/** A repeatable series of numbers from 0 up to 1, so that the recipe always makes the same media. */
export function seededRandom(seed: number): () => number {
  return () => (seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
}

/** Smooth noise from 0 to 1 that repeats every unit of `x`, with `cells` bumps in that unit and finer ones on them. */
export function seededNoise(seed: number, cells: number, octaves: number): (x: number, y?: number) => number {
  const lattice = Array.from({ length: 4096 }, seededRandom(seed));
  const ease = (t: number): number => t * t * (3 - 2 * t);
  return (x, y = 0) => {
    let sum = 0;
    for (let octave = 0; octave < octaves; octave++) {
      const period = cells << octave;
      const [u, v] = [x * period, y * period];
      const at = (du: number, dv: number): number =>
        lattice[(((Math.floor(u) + du) % period) + (Math.floor(v) + dv) * 157 + octave * 911) % 4096]!;
      const [s, t] = [ease(u % 1), ease(v % 1)];
      sum += ((at(0, 0) * (1 - s) + at(1, 0) * s) * (1 - t) + (at(0, 1) * (1 - s) + at(1, 1) * s) * t) / (2 << octave);
    }
    return sum / (1 - 0.5 ** octaves);
  };
}
