import type { Format } from '@exoweb/common';
import { AvcSyntax } from '../../codecs/avc-syntax';
import { HevcSyntax } from '../../codecs/hevc-syntax';
import { PACKET_BYTES } from '../packet-layout';
import type { StreamEntry } from '../stream-types';
import { AudioReader } from './audio-reader';
import { ac3Syntax, adtsSyntax, latmSyntax, mpegAudioSyntax } from './audio-syntax';
import type { Frame, FrameReader, FrameSink } from './frame-reader';
import { Id3Reader } from './id3-reader';
import { opusSyntax } from './opus-syntax';
import { PesReader, type PayloadReader } from './pes-reader';
import { SpliceReader } from './splice-reader';
import { VideoReader } from './video-reader';

/** Receives what the streams of a program find. */
export interface StreamHost {
  /** Whether a picture should come out at the end of its PES packet, where that seems safe. */
  readonly isEager: boolean;
  /** The time for a PES packet's presentation timestamp. It need not be whole. */
  timeOf(stream: ElementaryStream, ticks: number, decodeTicks: number): number;
  /** The stream has a new `format`. */
  format(stream: ElementaryStream): void;
  frame(stream: ElementaryStream, frame: Frame): void;
  damage(stream: ElementaryStream, cause: string): void;
  /** The stream has had its first scrambled packet. */
  scrambled(stream: ElementaryStream): void;
}

/** One track of a program. It outlives changes to the program map that move it to another PID or codec. */
export class ElementaryStream {
  entry: StreamEntry;
  /** That of the latest frame. For sound and picture that can be read, `undefined` until one starts. */
  format: Format | undefined;
  /** Whether the program map lists it now. */
  isListed: boolean = true;
  /** Whether it has had any payload, clear or not. */
  hasPackets: boolean = false;
  isScrambled: boolean = false;
  /** The offset in the input of the packet that started the latest PES packet. */
  unitPosition: number = 0;
  /** Whether a packet has said that timestamps jump. Whoever acts on it clears it. */
  isDiscontinuous: boolean = false;
  readonly #host: StreamHost;
  #reader: PayloadReader | undefined;
  #frameFormat: Format | undefined;
  /** Of the last packet. Negative if the next may have any. */
  #counter: number = -1;
  #isCounterStuck: boolean = false;
  #lastView: DataView | undefined;
  #lastOffset: number = 0;

  constructor(entry: StreamEntry, host: StreamHost) {
    this.entry = entry;
    this.#host = host;
    this.#open();
  }

  /** Takes the stream's entry in a new program map. */
  update(entry: StreamEntry): void {
    const { pid, framing, channelCode, format } = this.entry;
    const isSame = entry.pid === pid && entry.framing === framing && entry.channelCode === channelCode;
    if (!isSame) this.flush();
    this.entry = entry;
    if (!isSame) this.#open();
    else if (JSON.stringify(format) !== JSON.stringify(entry.format)) this.#frameFormat = undefined;
  }

  /** Whether the next packet should have this continuity counter. */
  expects(counter: number): boolean {
    return this.#counter >= 0 && counter === ((this.#counter + 1) & 0xf);
  }

  /** Takes the packet at `offset`, whose payload starts at `start`. */
  packet(view: DataView, offset: number, start: number, position: number): void {
    const reader = this.#reader;
    if (!reader) return;
    const header = view.getInt32(offset);
    const startsUnit = (header & 0x40_0000) !== 0;
    this.hasPackets = true;
    if (header & 0xc0) return this.#onScrambled(reader);
    const fieldBytes = start - offset - 4;
    const flags = fieldBytes > 1 ? view.getUint8(offset + 5) : 0;
    const counter = header & 0xf;
    if (counter === this.#counter) {
      // A packet may be sent twice. If this is another, the muxer does not count.
      if (!this.#isCounterStuck && this.#isRepeat(view, offset, start)) return;
    } else if (this.#counter >= 0 && !this.expects(counter) && !(flags & 0x80) && !(startsUnit && reader.isAtBreak)) {
      this.#interrupt(reader);
      this.#host.damage(this, 'packets are missing');
    }
    this.#isCounterStuck = counter === this.#counter;
    this.#counter = counter;
    this.#lastView = view;
    this.#lastOffset = offset;
    if (startsUnit) this.unitPosition = position;
    // An adaptation field that is longer than its flags and clock reference need is there to fill the packet.
    const isPadded = fieldBytes > (flags & 0x10 ? 8 : flags ? 2 : 0) && (flags & 0x0f) === 0;
    reader.payload(view, start, offset + PACKET_BYTES, startsUnit, isPadded);
  }

  /** Takes a timestamp of the program's sound or picture, and the time that it was given. */
  onTimestamp(ticks: number, timeUs: number): void {
    if (this.#reader instanceof SpliceReader) this.#reader.onTimestamp(ticks, timeUs);
  }

  /** The input pauses, and may start counting packets afresh. */
  pause(): void {
    this.#reader?.pause();
    this.#counter = -1;
  }

  /** Gives what is held, as nothing follows it. If `isCut`, the input ended in the middle of a packet. */
  flush(isCut: boolean = false): void {
    if (this.#reader && isCut) this.#interrupt(this.#reader);
    else this.#reader?.flush();
    this.#counter = -1;
  }

  /** Drops what is held. */
  reset(): void {
    this.#reader?.reset();
    this.#counter = -1;
    this.isDiscontinuous = false;
  }

  #interrupt(reader: PayloadReader): void {
    if (reader.isAtBreak) reader.flush();
    else reader.reset();
  }

  #onScrambled(reader: PayloadReader): void {
    if (this.#counter >= 0) this.#interrupt(reader);
    this.#counter = -1;
    if (this.isScrambled) return;
    this.isScrambled = true;
    this.#host.scrambled(this);
  }

  #isRepeat(view: DataView, offset: number, start: number): boolean {
    for (let i = start - offset; i < PACKET_BYTES; i++) {
      if (view.getUint8(offset + i) !== this.#lastView!.getUint8(this.#lastOffset + i)) return false;
    }
    return true;
  }

  #open(): void {
    const { framing, format } = this.entry;
    const host = this.#host;
    const damage = (cause: string): void => host.damage(this, cause);
    const sink: FrameSink = {
      format: (frameFormat: Format): void => this.#setFormat(frameFormat),
      frame: (frame: Frame): void => {
        this.#setFormat(frame.format);
        host.frame(this, frame);
      },
      damage,
    };
    const frames = createFrameReader(this.entry, sink, host.isEager);
    const timeOf = (ticks: number, decodeTicks: number): number => host.timeOf(this, ticks, decodeTicks);
    if (frames) this.#reader = new PesReader(frames, { timeOf, damage }, format.type === 'video');
    else this.#reader = framing && new SpliceReader(sink);
    if (!framing || format.type === 'metadata') this.format = format;
  }

  #setFormat(frameFormat: Format): void {
    if (frameFormat === this.#frameFormat) return;
    this.#frameFormat = frameFormat;
    const format = { ...this.entry.format, ...frameFormat };
    if (JSON.stringify(format) === JSON.stringify(this.format)) return;
    this.format = format;
    this.#host.format(this);
  }
}

function createFrameReader(entry: StreamEntry, sink: FrameSink, isEager: boolean): FrameReader | undefined {
  switch (entry.framing) {
    case 'h264':
      return new VideoReader(new AvcSyntax(), sink, isEager);
    case 'hevc':
      return new VideoReader(new HevcSyntax(), sink, isEager);
    case 'adts':
      return new AudioReader(adtsSyntax(), sink);
    case 'latm':
      return new AudioReader(latmSyntax(), sink);
    case 'mpeg-audio':
      return new AudioReader(mpegAudioSyntax(), sink);
    case 'ac3':
      return new AudioReader(ac3Syntax(), sink);
    case 'opus':
      return new AudioReader(opusSyntax(entry.channelCode), sink);
    case 'id3':
      return new Id3Reader(sink);
    case 'scte35':
    case undefined:
      return undefined;
  }
}
