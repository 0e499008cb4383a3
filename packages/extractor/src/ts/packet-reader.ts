import { viewOf } from '../io/byte-reader';
import { PACKET_BYTES, PACKET_STRIDES, SYNC_BYTE } from './packet-layout';

/** Receives whole packets. */
export interface PacketSink {
  /** Takes the packet at `offset` in `view`, which is at `position` in the input. The bytes stay as they are. */
  packet(view: DataView, offset: number, position: number): void;
  /** Whether a packet with these first four bytes is just what some stream is due to have next. */
  isDue(header: number): boolean;
}

/** How many sync bytes in a row show where the packets are. */
const RUN: number = 4;
/** More than is ever left undecided. */
const BRIDGE_BYTES: number = 1024;
const EMPTY: Uint8Array = new Uint8Array();

/** Finds the packets in bytes that are cut anywhere, and steps over junk. Only packets that span two pushes are copied. */
export class PacketReader {
  readonly #sink: PacketSink;
  #stride: number | undefined;
  /** Whether the next packet is expected where the last one ended. */
  #isInStep: boolean = false;
  #rest: Uint8Array = EMPTY;
  /** The offset in the input of the next byte to be pushed. */
  #position: number = 0;
  /** The offset in the input at which to look for a packet. */
  #next: number = 0;

  constructor(sink: PacketSink) {
    this.#sink = sink;
  }

  /** The PID of the packet of which only the start has come, if there is one. */
  get cutPid(): number | undefined {
    const rest = this.#rest;
    return this.#isInStep && rest.length > 2 && rest[0] === SYNC_BYTE ? ((rest[1]! & 0x1f) << 8) | rest[2]! : undefined;
  }

  push(bytes: Uint8Array): void {
    const rest = this.#rest;
    const start = this.#position;
    this.#position += bytes.length;
    if (rest.length > 0) {
      const bridge = new Uint8Array(rest.length + Math.min(bytes.length, BRIDGE_BYTES));
      bridge.set(rest);
      bridge.set(bytes.subarray(0, BRIDGE_BYTES), rest.length);
      this.#scan(bridge, start - rest.length, false);
      if (bytes.length <= BRIDGE_BYTES) return;
    }
    this.#scan(bytes, start, false);
  }

  /** Gives the packets that were waiting for more sync bytes to confirm them. Part of a packet stays held. */
  drain(): void {
    this.#scan(this.#rest, this.#position - this.#rest.length, true);
  }

  /** Drops what is held, because the next bytes come from `position`. */
  restartAt(position: number): void {
    this.#rest = EMPTY;
    this.#position = this.#next = position;
    this.#isInStep = false;
  }

  #scan(bytes: Uint8Array, start: number, isLast: boolean): void {
    const last = bytes.length - PACKET_BYTES;
    let at = this.#next - start;
    const view = at <= last ? viewOf(bytes) : undefined;
    while (view && at <= last) {
      if (bytes[at] !== SYNC_BYTE) {
        this.#isInStep = false;
        at = bytes.indexOf(SYNC_BYTE, at);
        if (at < 0) at = bytes.length;
      } else if (this.#isInStep) {
        this.#sink.packet(view, at, start + at);
        at += this.#stride!;
      } else {
        const stride = this.#sink.isDue(view.getInt32(at)) ? this.#stride : this.#findStride(bytes, at, isLast);
        if (stride === undefined) break;
        if (stride === 0) at++;
        else [this.#stride, this.#isInStep] = [stride, true];
      }
    }
    this.#next = start + at;
    this.#rest = bytes.subarray(at);
  }

  /** How far apart the packets are if one starts at `at`; zero if none does; `undefined` if that takes more bytes. */
  #findStride(bytes: Uint8Array, at: number, isLast: boolean): number | undefined {
    for (const stride of this.#stride ? [this.#stride] : PACKET_STRIDES) {
      let count = 0;
      // Looking at the fourth byte too keeps a timecode or a PID with 0x47 in it from passing for the sync byte.
      for (let i = at; count < RUN && bytes[i] === SYNC_BYTE && bytes[i + 3]! & 0x30; i += stride) count++;
      const isCut = count < RUN && at + count * stride + 3 >= bytes.length;
      if (isCut && !isLast) return undefined;
      if (count === RUN || isCut) return stride;
    }
    return 0;
  }
}
