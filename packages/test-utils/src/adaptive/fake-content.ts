import { msToUs, type Format, type Sample } from '@exoweb/common';
import { fakeAudioFormat, fakeVideoFormat } from '../fake-sample-stream';

/** One quality of the video. Its format has the id `video-<index>` and any of these fields. */
export interface FakeEncoding extends Partial<Format> {
  /** With any sound that is muxed in. */
  readonly bitrate: number;
  /** The time between keyframes. By default, a segment. */
  readonly gopMs?: number;
}

/** Names a segment, or a part of one. */
export interface FakeSegment {
  /** `video`, `audio-<language>` or `text`. */
  readonly streamId: string;
  readonly encodingIndex: number;
  /** Counts segments from the start of the period. */
  readonly index: number;
  readonly startUs: number;
  readonly endUs: number;
  /** Which of the redundant servers it is asked of. */
  readonly location: number;
}

/** A sample that says where it is from. `origin` reaches the decoder, and so the `image` of a `fakePicture`. */
export interface FakeAdaptiveSample extends Sample {
  readonly origin: {
    readonly itemId: string | undefined;
    readonly streamId: string;
    readonly encodingIndex: number;
    /** In the period. */
    readonly timeUs: number;
    /** A picture's place in its encoding's decode order. Any but a keyframe needs the one before it. */
    readonly decodeIndex?: number;
  };
}

/** Describes the media of a FakeAdaptiveMediaSource. */
export interface FakeContentOptions {
  /** The qualities of the video, or just their bitrates. By default 4, 2, 1 and 0.4 Mbit/s, from 1080 to 360 lines. */
  readonly ladder?: readonly (number | FakeEncoding)[];
  /** 4 s by default. */
  readonly segmentMs?: number;
  /** The length of a picture: 40 ms by default. Long ones make hours of playback cheap. */
  readonly frameMs?: number;
  /** The length of a packet of sound: by default, that of a picture. */
  readonly packetMs?: number;
  /** Stores pictures in the order I P B B. */
  readonly isReordered?: boolean;
  /** `muxed` by default. Separate sound takes 64 kbit/s. */
  readonly audio?: 'muxed' | 'separate' | 'none';
  /** A stream of separate sound for each. Only `en` by default. */
  readonly audioLanguages?: readonly string[];
  /** Adds a stream of English subtitles, with a sample each second. */
  readonly hasText?: boolean;
}

/** A stream as its manifest would describe it. */
export interface FakeStream {
  readonly id: string;
  readonly encodings: readonly Format[];
  readonly muxedFormats: readonly Format[];
}

const DEFAULT_LADDER: readonly FakeEncoding[] = [
  { bitrate: 4_000_000, width: 1920, height: 1080 },
  { bitrate: 2_000_000, width: 1280, height: 720 },
  { bitrate: 1_000_000, width: 960, height: 540 },
  { bitrate: 400_000, width: 640, height: 360 },
];
const AUDIO_BITRATE: number = 64_000;
const TEXT_FORMAT: Format = { type: 'text', codec: 'fake-text', language: 'en', bitrate: 800 };
const CUE_US: number = 1_000_000;

let zeros: Uint8Array = new Uint8Array(0);

/** A view of one shared buffer, so that media takes no memory. */
export function viewZeros(length: number): Uint8Array {
  if (length > zeros.length) zeros = new Uint8Array(length * 2);
  return zeros.subarray(0, length);
}

/** Makes up the streams of a presentation, and the samples of any stretch of them. */
export class FakeContent {
  readonly streams: readonly FakeStream[];
  readonly segmentUs: number;
  readonly #itemId: string | undefined;
  readonly #frameUs: number;
  readonly #packetUs: number;
  readonly #isReordered: boolean;
  /** For each encoding, in pictures. */
  readonly #gopLengths: readonly number[];

  constructor(options: FakeContentOptions, itemId: string | undefined) {
    const { segmentMs = 4000, frameMs = 40, packetMs = frameMs, audio = 'muxed', audioLanguages = ['en'] } = options;
    const ladder = (options.ladder ?? DEFAULT_LADDER).map((rung) =>
      typeof rung === 'number' ? { bitrate: rung } : rung,
    );
    this.#itemId = itemId;
    this.segmentUs = msToUs(segmentMs);
    this.#frameUs = msToUs(frameMs);
    this.#packetUs = msToUs(packetMs);
    this.#isReordered = options.isReordered ?? false;
    this.#gopLengths = ladder.map(({ gopMs = segmentMs }: FakeEncoding) => Math.max(1, Math.round(gopMs / frameMs)));
    const encodings = ladder.map(({ gopMs: _, ...format }: FakeEncoding, index): Format => {
      return { ...fakeVideoFormat, frameRate: 1000 / frameMs, id: `video-${index}`, ...format };
    });
    const sounds = (audio === 'separate' ? audioLanguages : []).map((language): FakeStream => {
      const id = `audio-${language}`;
      return { id, encodings: [{ ...fakeAudioFormat, id, language, bitrate: AUDIO_BITRATE }], muxedFormats: [] };
    });
    this.streams = [
      ...(ladder.length > 0
        ? [{ id: 'video', encodings, muxedFormats: audio === 'muxed' ? [fakeAudioFormat] : [] }]
        : []),
      ...sounds,
      ...(options.hasText ? [{ id: 'text', encodings: [TEXT_FORMAT], muxedFormats: [] }] : []),
    ];
  }

  /** The times around one at which an encoding has keyframes. */
  getKeyframeTimesUs(encodingIndex: number, timeUs: number): number[] {
    const gopUs = this.#gopLengths[encodingIndex]! * this.#frameUs;
    const beforeUs = Math.floor(timeUs / gopUs) * gopUs;
    return [beforeUs, beforeUs + gopUs];
  }

  /** One track's samples in a segment, in decode order. No picture is reordered across `mediaEndUs`. */
  createSamples(segment: FakeSegment, format: Format, mediaEndUs: number): FakeAdaptiveSample[] {
    const { streamId, encodingIndex, startUs, endUs } = segment;
    const { type, bitrate = AUDIO_BITRATE } = format;
    const durationUs = type === 'video' ? this.#frameUs : type === 'audio' ? this.#packetUs : CUE_US;
    const data = viewZeros(Math.ceil((bitrate * durationUs) / 8e6));
    const gopLength = type === 'video' ? this.#gopLengths[encodingIndex]! : 1;
    const samples: FakeAdaptiveSample[] = [];
    for (let decodeIndex = Math.ceil(startUs / durationUs); decodeIndex * durationUs < endUs; decodeIndex++) {
      const inGop = decodeIndex % gopLength;
      const gopStart = decodeIndex - inGop;
      const count = Math.min(gopLength, Math.ceil(mediaEndUs / durationUs) - gopStart);
      const timeUs = (gopStart + (this.#isReordered ? toDisplayOrder(inGop, count) : inGop)) * durationUs;
      const origin = { itemId: this.#itemId, streamId, encodingIndex, timeUs, decodeIndex };
      samples.push({ timeUs, durationUs, isKeyframe: inGop === 0, data, origin });
    }
    return samples;
  }
}

/** After the keyframe, each run of up to three pictures is stored with its last one first. */
function toDisplayOrder(index: number, count: number): number {
  if (index === 0) return 0;
  return (index - 1) % 3 === 0 ? Math.min(index + 2, count - 1) : index - 1;
}
