import type { Format } from '@exoweb/common';
import { AC3_HEADER_BYTES, describeAc3, readAc3Header } from '../../codecs/ac3';
import { ADTS_HEADER_BYTES, describeAdts, readAdtsHeader } from '../../codecs/adts';
import { readLatmElement, type LatmConfig } from '../../codecs/latm';
import { MPEG_AUDIO_HEADER_BYTES, readMpegAudioHeader } from '../../codecs/mpeg-audio';

/** What a decoder takes at one time. */
export interface AudioPacket {
  readonly data: Uint8Array;
  /** The same object from packet to packet, for as long as nothing changes. */
  readonly format: Format;
  readonly frameCount: number;
  readonly trimStartFrames?: number;
  readonly trimEndFrames?: number;
}

/** How one stream of sound marks its frames. */
export interface AudioSyntax {
  /** The first byte of every frame. */
  readonly syncByte: number;
  /**
   * The size of the frame at `offset`: zero if there is none, and `undefined` if that takes more bytes. `isAtBreak` says
   * that `bytes` ends where a PES packet does.
   */
  measure(bytes: Uint8Array, offset: number, isAtBreak: boolean): number | undefined;
  /** The packets in a whole frame. Throws `container-malformed` if it is damaged. */
  read(frame: Uint8Array): readonly AudioPacket[];
}

const LOAS_HEADER_BYTES: number = 3;
/** Eight programmes, each with eight dependent substreams. */
const MAX_AC3_SUBSTREAMS: number = 72;

/** AAC in ADTS frames. */
export function adtsSyntax(): AudioSyntax {
  let known: { readonly config: number; readonly format: Format } | undefined;
  return {
    syncByte: 0xff,
    measure: (bytes, offset) =>
      offset + ADTS_HEADER_BYTES > bytes.length ? undefined : (readAdtsHeader(bytes, offset)?.byteLength ?? 0),
    read(frame: Uint8Array): AudioPacket[] {
      const header = readAdtsHeader(frame)!;
      const data = frame.subarray(header.headerBytes);
      if (known?.config !== header.config) known = { config: header.config, format: describeAdts(header, data) };
      return [{ data, format: known.format, frameCount: header.sampleCount }];
    },
  };
}

/** AAC in LATM elements, each after a LOAS header. */
export function latmSyntax(): AudioSyntax {
  let known: LatmConfig | undefined;
  return {
    syncByte: 0x56,
    measure(bytes: Uint8Array, offset: number): number | undefined {
      if (offset + LOAS_HEADER_BYTES > bytes.length) return undefined;
      if (bytes[offset] !== 0x56 || bytes[offset + 1]! < 0xe0) return 0;
      return LOAS_HEADER_BYTES + (((bytes[offset + 1]! & 0x1f) << 8) | bytes[offset + 2]!);
    },
    read(frame: Uint8Array): AudioPacket[] {
      const element = readLatmElement(frame.subarray(LOAS_HEADER_BYTES), known);
      if (!element) return [];
      const { format, framesPerPacket } = (known = element.config);
      return element.packets.map((data) => ({ data, format, frameCount: framesPerPacket }));
    },
  };
}

/** MPEG audio of any layer. */
export function mpegAudioSyntax(): AudioSyntax {
  let format: Format | undefined;
  return {
    syncByte: 0xff,
    measure: (bytes, offset) =>
      offset + MPEG_AUDIO_HEADER_BYTES > bytes.length
        ? undefined
        : (readMpegAudioHeader(bytes, offset)?.byteLength ?? 0),
    read(data: Uint8Array): AudioPacket[] {
      const { sampleRate, channelCount, sampleCount } = readMpegAudioHeader(data)!;
      format = keepIfSame(format, { type: 'audio', codec: 'mp3', sampleRate, channelCount });
      return [{ data, format, frameCount: sampleCount }];
    },
  };
}

/** AC-3 and E-AC-3. A frame here is a sync frame with the substreams that follow it. */
export function ac3Syntax(): AudioSyntax {
  let format: Format | undefined;
  return {
    syncByte: 0x0b,
    measure(bytes: Uint8Array, offset: number, isAtBreak: boolean): number | undefined {
      let end = offset;
      for (let count = 0; count < MAX_AC3_SUBSTREAMS; count++) {
        // Only the next header shows that no substream follows, but those of one frame share a PES packet.
        if (end + AC3_HEADER_BYTES > bytes.length) return isAtBreak && end === bytes.length ? end - offset : undefined;
        const header = readAc3Header(bytes, end);
        if (header?.startsSample !== (count === 0)) break;
        end += header.byteLength;
      }
      return end - offset;
    },
    read(data: Uint8Array): AudioPacket[] {
      format = keepIfSame(format, describeAc3(data)!);
      return [{ data, format, frameCount: readAc3Header(data)!.sampleCount }];
    },
  };
}

function keepIfSame(known: Format | undefined, fresh: Format): Format {
  const { codec, sampleRate, channelCount } = fresh;
  return known?.codec === codec && known.sampleRate === sampleRate && known.channelCount === channelCount
    ? known
    : fresh;
}
