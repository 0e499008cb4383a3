/** Moves the channels of interleaved PCM to the places that their count implies. */
export interface Spread {
  readonly channelCount: number;
  apply(data: Uint8Array): Uint8Array;
}

const LEFT_SURROUND: number = 0x210;
const RIGHT_SURROUND: number = 0x420;

/** What a channel count alone is taken to mean: for each channel, the bits of a channel mask that can go there. */
const LAYOUTS: readonly (readonly number[])[] = [
  [1, 2, 4],
  [1, 2, LEFT_SURROUND, RIGHT_SURROUND],
  [1, 2, 4, LEFT_SURROUND, RIGHT_SURROUND],
  [1, 2, 4, 8, LEFT_SURROUND, RIGHT_SURROUND],
  [1, 2, 4, 8, 0x100, LEFT_SURROUND, RIGHT_SURROUND],
  [1, 2, 4, 8, 0x10, 0x20, 0x200, 0x400],
];

/**
 * Fits the speakers of a channel mask into the smallest usual layout, with `silence` in the bytes of those that they
 * lack. `undefined` if they are in place already, or cannot be placed.
 */
export function findSpread(
  mask: number,
  channelCount: number,
  valueBytes: number,
  silence: number,
): Spread | undefined {
  const speakers = Array.from({ length: 32 }, (_, bit) => mask & (1 << bit))
    .filter(Boolean)
    .slice(0, channelCount);
  if (channelCount <= 2 || speakers.length < channelCount) return undefined;
  for (const layout of LAYOUTS) {
    const places = speakers.map((speaker) => layout.findIndex((bits) => bits & speaker));
    if (places.includes(-1) || new Set(places).size < channelCount) continue;
    if (layout.length === channelCount && places.every((place, channel) => place === channel)) return undefined;
    const apply = (data: Uint8Array): Uint8Array => {
      const spread = new Uint8Array((data.length / channelCount) * layout.length).fill(silence);
      for (let from = 0, frame = 0; from < data.length; frame += layout.length * valueBytes) {
        for (const place of places) {
          for (let i = 0; i < valueBytes; i++) spread[frame + place * valueBytes + i] = data[from++]!;
        }
      }
      return spread;
    };
    return { channelCount: layout.length, apply };
  }
  return undefined;
}
