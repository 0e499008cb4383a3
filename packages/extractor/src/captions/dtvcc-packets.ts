/** The bytes of one CEA-708 service in a packet. */
export interface ServiceBlock {
  readonly service: number;
  readonly bytes: readonly number[];
}

/** Joins the byte pairs of CEA-708 into packets, which may span pictures. */
export class DtvccPackets {
  #bytes: number[] = [];

  /** Takes a valid pair. Returns the packets that it completes, or cuts short by starting another. */
  add(isStart: boolean, first: number, second: number): number[][] {
    const packets = isStart && this.#bytes.length > 0 ? [this.#bytes.splice(0)] : [];
    if (isStart || this.#bytes.length > 0) this.#bytes.push(first, second);
    if (this.#bytes.length >= 2 * (this.#bytes[0]! & 0x3f || 64)) packets.push(this.#bytes.splice(0));
    return packets;
  }
}

/** The service blocks of a packet. */
export function readServiceBlocks(packet: readonly number[]): ServiceBlock[] {
  const blocks: ServiceBlock[] = [];
  for (let at = 1; packet[at];) {
    const header = packet[at++]!;
    const service = header >> 5 === 7 ? (packet[at++] ?? 0) & 0x3f : header >> 5;
    const bytes = packet.slice(at, (at += header & 0x1f));
    if (service > 0 && bytes.length > 0) blocks.push({ service, bytes });
  }
  return blocks;
}
