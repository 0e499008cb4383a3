import { bigEndian, comments, concat, crcWith } from '../flac/build-flac';

export const PRE_SKIP = 312;
export const PACKET_FRAMES = 960;

const crc32 = crcWith(0x04c1_1db7, 32);
const littleEndian = (value: number, size: number) => bigEndian(value, size).reverse();

/** Lays packets out on pages of at most `segmentsPerPage`, so that they can span pages. */
export class StreamWriter {
  readonly pages: Uint8Array[] = [];
  sequence = 0;

  constructor(
    readonly serial: number,
    readonly segmentsPerPage = 255,
  ) {}

  /** Writes packets, each with the granule at its end, and ends the page. */
  write(packets: [data: Uint8Array, granule: number][], isLast = false): this {
    const segments = packets.flatMap(([data, granule]) =>
      Array.from({ length: Math.floor(data.length / 255) + 1 }, (_, i) => ({
        data: data.subarray(i * 255, (i + 1) * 255),
        granule,
        isContinued: i > 0,
      })),
    );
    for (let i = 0; i < segments.length; i += this.segmentsPerPage) {
      const held = segments.slice(i, i + this.segmentsPerPage);
      const ends = isLast && i + held.length === segments.length;
      const page = concat(
        'OggS\0',
        [(held[0]!.isContinued ? 1 : 0) | (this.sequence === 0 ? 2 : 0) | (ends ? 4 : 0)],
        littleEndian(held.findLast(({ data }) => data.length < 255)?.granule ?? -1, 8),
        littleEndian(this.serial, 4),
        littleEndian(this.sequence++, 4),
        [0, 0, 0, 0, held.length, ...held.map(({ data }) => data.length)],
        ...held.map(({ data }) => data),
      );
      page.set(littleEndian(crc32(page), 4), 22);
      this.pages.push(page);
    }
    return this;
  }
}

/** The pages of an Opus stream whose packets are 20 ms each and carry their number. */
export function opusPages({
  count = 40,
  serial = 1,
  segmentsPerPage = 5,
  firstGranule = 0,
  padding = 100,
  tags = comments(),
  skippedPages = 0,
  sizeOf = (_: number): number => 100,
} = {}): Uint8Array[] {
  const head = concat('OpusHead', [1, 2], littleEndian(PRE_SKIP, 2), littleEndian(48_000, 4), [0, 0, 0]);
  const headers = new StreamWriter(serial).write([[head, 0]]).write([[concat('OpusTags', tags), 0]]);
  const audio = new StreamWriter(serial, segmentsPerPage);
  audio.sequence = headers.sequence + skippedPages;
  const packets = Array.from({ length: count }, (_, i): [Uint8Array, number] => {
    const data = new Uint8Array(sizeOf(i));
    data.set([0xfc, i >> 8, i & 0xff]);
    return [data, firstGranule + Math.min((i + 1) * PACKET_FRAMES, count * PACKET_FRAMES - padding)];
  });
  return [...headers.pages, ...audio.write(packets, true).pages];
}
