import type { Page } from './page-reader';

/** A packet of one logical stream. */
export interface Packet {
  readonly data: Uint8Array;
  /** The offset of the page that it starts on. */
  readonly position: number;
}

/** Only this much of a packet is kept. The largest FLAC frame is 2 MiB, so just comments with pictures are longer. */
const MAX_PACKET_BYTES: number = 4 * 1024 * 1024;

/** Joins the segments of a logical stream's pages into packets. */
export class PacketAssembler {
  #open: { readonly position: number; readonly parts: Uint8Array[]; size: number } | undefined;

  /** Says that the next page does not follow the last. */
  reset(): void {
    this.#open = undefined;
  }

  /** The packets that end on `page`, without one whose start was not seen. */
  take({ lacing, body, position, isContinued }: Page): Packet[] {
    const packets: Packet[] = [];
    if (!isContinued && lacing.length > 0) this.#open = undefined;
    let [start, end] = [0, 0];
    let isHeadless = isContinued && !this.#open;
    lacing.forEach((size, i) => {
      end += size;
      const isWhole = size < 255;
      if (!isWhole && i < lacing.length - 1) return;
      if (!isHeadless) {
        const open = (this.#open ??= { position, parts: [], size: 0 });
        const part = body.subarray(start, Math.min(end, start + MAX_PACKET_BYTES - open.size));
        if (part.length > 0) open.parts.push(part);
        open.size += part.length;
        if (isWhole) packets.push({ data: join(open.parts, open.size), position: open.position });
      }
      if (isWhole) this.#open = undefined;
      isHeadless = false;
      start = end;
    });
    return packets;
  }
}

function join(parts: readonly Uint8Array[], size: number): Uint8Array {
  if (parts.length === 1) return parts[0]!;
  const joined = new Uint8Array(size);
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}
