import type { Format, FormatSupport, Sample } from '@exoweb/common';
import type { Decoder, DecoderFactory, DecoderListener, PcmBuffer } from './decoder';

/** Reads one value, scaled to between -1 and 1. */
type ValueReader = (view: DataView, offset: number, isLittleEndian: boolean) => number;

const READERS: Readonly<Record<string, ValueReader | undefined>> = {
  u8: (view, at): number => (view.getUint8(at) - 128) / 0x80,
  s8: (view, at): number => view.getInt8(at) / 0x80,
  s16: (view, at, isLittle): number => view.getInt16(at, isLittle) / 0x8000,
  s24: (view, at, isLittle): number =>
    (view.getInt16(isLittle ? at + 1 : at, isLittle) * 256 + view.getUint8(isLittle ? at : at + 2)) / 0x80_0000,
  s32: (view, at, isLittle): number => view.getInt32(at, isLittle) / 0x8000_0000,
  f32: (view, at, isLittle): number => toFinite(view.getFloat32(at, isLittle)),
  f64: (view, at, isLittle): number => toFinite(Math.fround(view.getFloat64(at, isLittle))),
};

/** The two laws of ITU-T G.711, in which a byte is a sign, an exponent of three bits and a mantissa of four. */
const COMPANDED: Readonly<Record<string, ValueReader | undefined>> = {
  alaw(view, at): number {
    const code = view.getUint8(at) ^ 0x55;
    const exponent = (code >> 4) & 7;
    const step = ((code & 0xf) << 4) + 8;
    return (exponent === 0 ? step : (step + 0x100) << (exponent - 1)) / (code & 0x80 ? 0x8000 : -0x8000);
  },
  ulaw(view, at): number {
    const code = ~view.getUint8(at);
    const biased = (((code & 0xf) << 3) + 0x84) << ((code >> 4) & 7);
    return (code & 0x80 ? 0x84 - biased : biased - 0x84) / 0x8000;
  },
};

const MAX_CHANNELS = 32;

interface Layout {
  readonly read: ValueReader;
  readonly valueBytes: number;
  readonly isLittleEndian: boolean;
  readonly sampleRate: number;
  readonly channelCount: number;
}

/**
 * Decodes interleaved PCM with no help from the platform: `pcm-u8`, `pcm-s16`, `pcm-s24be`, `pcm-f32` and so on, and
 * `alaw` and `ulaw`.
 */
export class PcmDecoderFactory implements DecoderFactory<PcmBuffer> {
  readonly name: string = 'pcm';

  supportsFormat(format: Format): FormatSupport {
    if (!findLayout(format)) return 'unsupported';
    return format.protection ? 'unsupported-drm' : 'supported';
  }

  createDecoder(format: Format, listener: DecoderListener<PcmBuffer>): Decoder {
    const layout = findLayout(format);
    if (!layout) throw new RangeError(`${format.codec} is not PCM with a known rate and number of channels`);
    return new PcmDecoder(layout, listener);
  }
}

class PcmDecoder implements Decoder {
  readonly #listener: DecoderListener<PcmBuffer>;
  #layout: Layout;
  #queue: (Sample | 'drain')[] = [];

  constructor(layout: Layout, listener: DecoderListener<PcmBuffer>) {
    this.#layout = layout;
    this.#listener = listener;
  }

  get queuedInputCount(): number {
    return this.#queue.length - (this.#queue.at(-1) === 'drain' ? 1 : 0);
  }

  decode(sample: Sample): void {
    this.#enqueue(sample);
  }

  drain(): void {
    this.#enqueue('drain');
  }

  reset(): void {
    this.#queue = [];
  }

  reconfigure(format: Format): boolean {
    const layout = findLayout(format);
    if (layout) this.#layout = layout;
    return layout !== undefined;
  }

  close(): void {
    this.reset();
  }

  /** The listener must not be called from inside a method. */
  #enqueue(input: Sample | 'drain'): void {
    if (this.#queue.push(input) === 1) void Promise.resolve().then(() => this.#flush());
  }

  #flush(): void {
    for (let input = this.#queue.shift(); input; input = this.#queue.shift()) {
      if (input === 'drain') {
        this.#listener.onDrained();
        continue;
      }
      const queue = this.#queue;
      this.#listener.onOutput(deinterleave(input.data, this.#layout));
      // The listener may have reset or closed the decoder.
      if (queue === this.#queue) this.#listener.onInputConsumed();
    }
  }
}

function findLayout({ type, codec, sampleRate = 0, channelCount = 0 }: Format): Layout | undefined {
  const [, kind = '', bits = '8', order] = /^pcm-([usf])(\d+)(be)?$/.exec(codec) ?? [];
  const read = /^[au]law$/.test(codec) ? COMPANDED[codec] : READERS[kind + bits];
  if (type !== 'audio' || !read || !(sampleRate > 0 && channelCount >= 1 && channelCount <= MAX_CHANNELS))
    return undefined;
  return { read, valueBytes: Number(bits) / 8, isLittleEndian: order === undefined, sampleRate, channelCount };
}

function deinterleave(
  data: Uint8Array,
  { read, valueBytes, isLittleEndian, sampleRate, channelCount }: Layout,
): PcmBuffer {
  const view = new DataView(data.buffer, data.byteOffset, data.byteLength);
  const frameBytes = valueBytes * channelCount;
  const channels = Array.from({ length: channelCount }, (_, channel) => {
    const values = new Float32Array(Math.floor(data.length / frameBytes));
    for (let frame = 0; frame < values.length; frame++) {
      values[frame] = read(view, frame * frameBytes + channel * valueBytes, isLittleEndian);
    }
    return values;
  });
  return { sampleRate, channels };
}

/** One NaN would stay in every filter that it passed through. */
function toFinite(value: number): number {
  return Number.isFinite(value) ? value : 0;
}
