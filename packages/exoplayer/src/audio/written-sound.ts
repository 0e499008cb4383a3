/** Of two places that match about as well, this makes the nearer one win. A perfect match scores 1. */
const FURTHEST_PENALTY = 0.1;

interface Piece {
  readonly frame: number;
  readonly channels: readonly Float32Array[];
}

/** Sound in the device's format, numbered in frames as a sink numbers it. It does not copy what it is given. */
export class WrittenSound {
  #pieces: Piece[] = [];
  #endFrame: number = 0;

  get endFrame(): number {
    return this.#endFrame;
  }

  append(channels: readonly Float32Array[]): void {
    this.#pieces.push({ frame: this.#endFrame, channels });
    this.#endFrame += channels[0]?.length ?? 0;
  }

  /** Drops the frames from `frame` on. */
  cutAt(frame: number): void {
    this.#pieces = this.#pieces.filter((piece) => piece.frame < frame);
    const last = this.#pieces.pop();
    if (last) this.#pieces.push({ ...last, channels: last.channels.map((all) => all.subarray(0, frame - last.frame)) });
    this.#endFrame = frame;
  }

  forgetBefore(frame: number): void {
    while (this.#pieces[1] && this.#pieces[1].frame <= frame) this.#pieces.shift();
  }

  /** A copy of the frames from `start` up to `end`, with silence for any that are not there. */
  read(start: number, end: number): Float32Array[] {
    const output: Float32Array[] = [];
    for (const { frame, channels } of this.#pieces) {
      const from = Math.max(start, frame);
      if (from >= end) break;
      channels.forEach((channel, index) => {
        (output[index] ??= new Float32Array(end - start)).set(
          channel.subarray(from - frame, end - frame),
          from - start,
        );
      });
    }
    return output;
  }

  /** The frame within `reach` of `frame` from which this sound is most like the first `length` frames of `other`. */
  findMatch(other: WrittenSound, frame: number, reach: number, length: number): number {
    const wanted = sumChannels(other.read(0, length), length);
    const around = sumChannels(this.read(frame - reach, frame + reach + length), 2 * reach + length);
    const wantedEnergy = wanted.reduce((sum, value) => sum + value * value, 0);
    let best = frame;
    let bestScore = -Infinity;
    for (let shift = -reach; shift <= reach; shift++) {
      let product = 0;
      let energy = 0;
      for (let i = 0; i < length; i++) {
        const value = around[reach + shift + i]!;
        product += value * wanted[i]!;
        energy += value * value;
      }
      const score = (product / Math.sqrt(energy * wantedEnergy) || 0) - FURTHEST_PENALTY * (shift / reach) ** 2;
      if (score <= bestScore) continue;
      best = frame + shift;
      bestScore = score;
    }
    return best;
  }
}

function sumChannels(channels: readonly Float32Array[], length: number): Float32Array {
  const sum = new Float32Array(length);
  for (const channel of channels) for (let i = 0; i < length; i++) sum[i]! += channel[i]!;
  return sum;
}
