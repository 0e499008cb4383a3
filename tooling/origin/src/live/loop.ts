/** One sample of a loop. Times are in the track's ticks. */
export interface LoopSample {
  readonly data: Uint8Array;
  /** From the start of the loop. */
  readonly decodeTime: number;
  readonly duration: number;
  /** From decoding to presentation. It is zero for the loop's first sample, and so may be negative for others. */
  readonly delay: number;
  readonly isKeyframe: boolean;
}

/** One track, repeated for ever. Its samples are numbered from 0 across all the laps. */
export class Loop {
  readonly kind: 'video' | 'audio';
  /** The fMP4 initialisation segment. */
  readonly init: Buffer;
  /** Ticks in a second. */
  readonly timescale: number;
  /** The AVCDecoderConfigurationRecord or AudioSpecificConfig. */
  readonly config: Buffer;
  /** As RFC 6381 names it. */
  readonly codec: string;
  readonly width: number;
  readonly height: number;
  /** One lap. */
  readonly samples: readonly LoopSample[];
  readonly #lapTicks: number;

  /** `file` is H.264 or AAC alone in a fragmented MP4, like the fixtures in `live/`. */
  constructor(file: Uint8Array) {
    const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
    const movie = bodyOf(bytes, 'moov');
    this.init = bytes.subarray(0, movie.byteOffset - bytes.byteOffset + movie.length);
    this.kind = this.init.includes('avcC') ? 'video' : 'audio';
    this.timescale = bodyOf(this.init, 'mdhd').readUInt32BE(12);
    this.width = bodyOf(this.init, 'tkhd').readUInt16BE(76);
    this.height = bodyOf(this.init, 'tkhd').readUInt16BE(80);
    // ffmpeg gives each descriptor a length of four bytes, which fixes where the last one is.
    this.config = this.kind === 'video' ? bodyOf(this.init, 'avcC') : bodyOf(this.init, 'esds').subarray(35, 37);
    this.codec = this.kind === 'video' ? `avc1.${this.config.toString('hex', 1, 4)}` : 'mp4a.40.2';
    const samples: LoopSample[] = [];
    for (let at = this.init.length; at < bytes.length; at += bytes.readUInt32BE(at)) {
      if (bytes.toString('latin1', at + 4, at + 8) !== 'moof') continue;
      samples.push(...readSamples(bytes.subarray(at), endOf(samples)));
    }
    if (samples.length === 0) throw new Error('A loop must be a fragmented MP4, and this has no moof box');
    this.samples = samples;
    this.#lapTicks = endOf(samples);
  }

  /** The length of a lap. */
  get lapMs(): number {
    return (this.#lapTicks * 1000) / this.timescale;
  }

  /** The number of the first sample that is decoded at or after a time. */
  numberAt(timeMs: number): number {
    const ticks = (timeMs * this.timescale) / 1000;
    const lap = Math.floor(ticks / this.#lapTicks);
    let [low, high] = [0, this.samples.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.sample(middle).decodeTime < ticks - lap * this.#lapTicks) low = middle + 1;
      else high = middle;
    }
    return lap * this.samples.length + low;
  }

  /** The sample with a number. */
  sample(number: number): LoopSample {
    return this.samples[number % this.samples.length]!;
  }

  /** When a sample is decoded, in ticks from the start of the first lap. */
  decodeTimeOf(number: number): number {
    return Math.floor(number / this.samples.length) * this.#lapTicks + this.sample(number).decodeTime;
  }
}

/** Finds a box by its name alone, which is safe in the headers of a file that is our own. */
function bodyOf(bytes: Buffer, type: string): Buffer {
  const at = bytes.indexOf(type);
  if (at < 4) throw new Error(`A loop must be H.264 or AAC in a fragmented MP4, and this has no ${type} box`);
  return bytes.subarray(at + 4, at - 4 + bytes.readUInt32BE(at - 4));
}

/** Reads the optional fields of a box in turn: each is there if the box has its flag. */
function fieldsOf(box: Buffer): (flag: number) => number | undefined {
  let at = 4;
  return (flag) => (box.readUInt32BE(0) & flag ? box.readInt32BE((at += 4)) : undefined);
}

function endOf(samples: readonly LoopSample[]): number {
  const last = samples.at(-1);
  return last ? last.decodeTime + last.duration : 0;
}

function readSamples(fragment: Buffer, decodeTime: number): LoopSample[] {
  const [, defaultDuration = 0, defaultSize = 0, defaultFlags = 0] = [2, 8, 0x10, 0x20].map(
    fieldsOf(bodyOf(fragment, 'tfhd')),
  );
  const run = bodyOf(fragment, 'trun');
  const field = fieldsOf(run);
  let position = field(1) ?? 0;
  const firstFlags = field(4);
  let firstDelay: number | undefined;
  return Array.from({ length: run.readUInt32BE(4) }, (_, index) => {
    const [duration = defaultDuration, size = defaultSize, ownFlags, delay = 0] = [0x100, 0x200, 0x400, 0x800].map(
      field,
    );
    const flags = ownFlags ?? (index === 0 ? firstFlags : undefined) ?? defaultFlags;
    firstDelay ??= delay;
    decodeTime += duration;
    return {
      data: fragment.subarray(position, (position += size)),
      decodeTime: decodeTime - duration,
      duration,
      delay: delay - firstDelay,
      isKeyframe: (flags & 0x10000) === 0,
    };
  });
}
