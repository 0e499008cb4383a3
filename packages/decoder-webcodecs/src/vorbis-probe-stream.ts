/** A value, and how many bits it takes. */
type Field = readonly [value: number, bitCount: number];

/** A Vorbis stream that is made of one packet, repeated. */
export interface VorbisProbeStream {
  readonly config: AudioDecoderConfig & { readonly description: Uint8Array };
  readonly packet: Uint8Array;
  /** Rightly decoded, every channel is the first times this, in WAVE order. */
  readonly levels: readonly number[];
}

const SAMPLE_RATE: number = 48_000;
const CHANNEL_COUNT: number = 3;
/** In Vorbis's own floating point. */
const ONE: number = (788 << 21) + 1;
const MINUS_ONE: number = ONE + 2 ** 31;

/**
 * The least stream that uses what surround Vorbis does and stereo does not: a channel in two coupling steps, and a
 * residue for each channel whose last class word is only half used. Fields follow the Vorbis I specification, 4.2.
 */
export function buildVorbisProbeStream(): VorbisProbeStream {
  // prettier-ignore
  const identification = header(1, [
    [0, 32], [CHANNEL_COUNT, 8], [SAMPLE_RATE, 32], [0, 32], [0, 32], [0, 32], [8, 4], [8, 4], // blocks of 256
  ]);
  const comment = header(3, repeat(2, [[0, 32]]));
  // prettier-ignore
  const setup = header(5, [
    [1, 8], // two codebooks
    ...codebook(2), [0, 4], // pairs of classes
    ...codebook(1), [1, 4], [MINUS_ONE, 32], [ONE, 32], [1, 4], [0, 1], [0, 2], [1, 2], [2, 2], [3, 2], // -1, 0, 1 and 2
    [0, 6], [0, 16], // no time transform
    [0, 6], [1, 16], [0, 5], [0, 2], [7, 4], // a floor that is one straight line
    [0, 6], [1, 16], [0, 24], [6, 24], [1, 24], [1, 6], [0, 8], // a type 1 residue: three partitions of two values
    [0, 4], [2, 4], [1, 8], // class 0 is empty, and class 1 is read in the second pass
    [0, 6], [0, 16], [0, 1], [1, 1], [1, 8], [0, 2], [1, 2], [0, 2], [2, 2], // channel 0 is coupled with 1, then with 2
    [0, 2], [0, 8], [0, 8], [0, 8], // one submap
    [0, 6], [0, 1], [0, 16], [0, 16], [0, 8], // one mode
  ]);
  // prettier-ignore
  const packet = pack([
    [0, 1],
    ...repeat(CHANNEL_COUNT, [[1, 1], [200, 8], [200, 8]]), // the same flat floor
    ...repeat(CHANNEL_COUNT, entries(3)), ...repeat(CHANNEL_COUNT, entries(2)), // classes 1, 1, 1 and a spare 0
    ...repeat(3, entries(3, 3, 1, 1, 0, 0)), // 2, 0 and -1, which uncouple to left 1, centre 1 and right 2
  ]);
  const description = Uint8Array.of(2, identification.length, comment.length, ...identification, ...comment, ...setup);
  return {
    config: { codec: 'vorbis', sampleRate: SAMPLE_RATE, numberOfChannels: CHANNEL_COUNT, description },
    packet,
    levels: [1, 2, 1],
  };
}

function header(type: number, fields: readonly Field[]): Uint8Array {
  return pack([[type, 8], ...[...'vorbis'].map((letter): Field => [letter.charCodeAt(0), 8]), ...fields, [1, 1]]);
}

/** A codebook of four two-bit words, up to its lookup type. */
function codebook(dimensions: number): Field[] {
  return [[0x564342, 24], [dimensions, 16], [4, 24], [0, 2], ...repeat(4, [[1, 5]])];
}

/** Codewords, unlike other fields, start with their high bit. */
function entries(...indexes: number[]): Field[] {
  return indexes.map((index): Field => [((index & 1) << 1) | (index >> 1), 2]);
}

function repeat(count: number, fields: readonly Field[]): Field[] {
  return Array.from({ length: count }, (): readonly Field[] => fields).flat();
}

function pack(fields: readonly Field[]): Uint8Array {
  const bytes: number[] = [];
  let position = 0;
  for (const [value, bitCount] of fields) {
    for (let bit = 0; bit < bitCount; bit++, position++) {
      bytes[position >> 3] = (bytes[position >> 3] ?? 0) | (((value >>> bit) & 1) << (position & 7));
    }
  }
  return Uint8Array.from(bytes);
}
