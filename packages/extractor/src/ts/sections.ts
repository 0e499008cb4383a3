const MAX_SECTION_BYTES: number = 4096 + 3;
const MIN_SECTION_BYTES: number = 8;
const STUFFING: number = 0xff;

const CRC_TABLE: Int32Array = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ 0x04c1_1db7 : crc << 1;
  return crc;
});

/** Puts together the sections on one PID (ISO/IEC 13818-1, 2.4.4), and passes on those whose CRC is right. */
export class SectionReader {
  readonly #onSection: (section: Uint8Array) => void;
  readonly #bytes: Uint8Array = new Uint8Array(MAX_SECTION_BYTES);
  /** `undefined` between sections. */
  #filled: number | undefined;
  #size: number = 0;
  #crc: number = -1;

  /** `onSection` is given a view that is valid only during the call. */
  constructor(onSection: (section: Uint8Array) => void) {
    this.#onSection = onSection;
  }

  /** Takes the payload of a packet. */
  payload(view: DataView, start: number, end: number, startsUnit: boolean): void {
    if (!startsUnit) return void this.#fill(view, start, end);
    let at = start + 1 + view.getUint8(start);
    this.#fill(view, start + 1, Math.min(at, end));
    this.#filled = undefined;
    while (at < end && view.getUint8(at) !== STUFFING) {
      this.#filled = 0;
      this.#size = MAX_SECTION_BYTES;
      this.#crc = -1;
      at = this.#fill(view, at, end);
    }
  }

  /** Drops the section that is under way. */
  reset(): void {
    this.#filled = undefined;
  }

  /** Returns the offset after the bytes that belong to the section under way. */
  #fill(view: DataView, start: number, end: number): number {
    if (this.#filled === undefined) return end;
    const bytes = this.#bytes;
    let at = start;
    while (at < end && this.#filled < this.#size) {
      const byte = (bytes[this.#filled++] = view.getUint8(at++));
      this.#crc = (this.#crc << 8) ^ CRC_TABLE[(this.#crc >>> 24) ^ byte]!;
      if (this.#filled === 3) this.#size = 3 + (((bytes[1]! & 0x0f) << 8) | byte);
    }
    if (this.#filled < this.#size) return end;
    this.#filled = undefined;
    if (this.#crc === 0 && this.#size >= MIN_SECTION_BYTES) this.#onSection(bytes.subarray(0, this.#size));
    return at;
  }
}
