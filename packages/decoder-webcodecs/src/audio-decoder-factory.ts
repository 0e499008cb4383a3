import type { Format, FormatSupport, PlaybackError, Sample } from '@exoweb/common';
import type { Decoder, DecoderFactory, DecoderListener, PcmBuffer } from '@exoweb/exoplayer';
import { toAudioChunk } from './audio-chunk';
import { toAudioConfig } from './audio-config';
import { takePcm } from './audio-data';
import { isFatalPacket, isPrimedByFirstPacket, mayBeMisdecoded } from './audio-quirks';
import { requireWebCodecs } from './require-webcodecs';
import { SupportCache } from './support-cache';
import { decodesSurroundVorbis } from './vorbis-probe';
import { WebCodecsDecoder, type CodecAdapter } from './webcodecs-decoder';

/** Decodes whatever audio the browser's AudioDecoder can: AAC, Opus, Vorbis, MP3 and FLAC, as a rule. */
export class WebCodecsAudioDecoderFactory implements DecoderFactory<PcmBuffer> {
  readonly name: string = 'WebCodecs audio';
  readonly #support: SupportCache<AudioDecoderConfig> = new SupportCache((config) =>
    AudioDecoder.isConfigSupported(config),
  );
  #surroundVorbisSupport: Promise<FormatSupport> | undefined;

  /** Throws `insecure-context` or `webcodecs-unavailable` where there is no AudioDecoder. */
  supportsFormat(format: Format): FormatSupport | Promise<FormatSupport> {
    requireWebCodecs('AudioDecoder');
    if (format.protection) return 'unsupported-drm';
    const claimed = this.#support.get(toAudioConfig(format));
    return mayBeMisdecoded(format) ? this.#verify(claimed) : claimed;
  }

  createDecoder(format: Format, listener: DecoderListener<PcmBuffer>): Decoder {
    requireWebCodecs('AudioDecoder');
    return new PacketDecoder(format, listener);
  }

  async #verify(claimed: FormatSupport | Promise<FormatSupport>): Promise<FormatSupport> {
    const support = await claimed;
    if (support !== 'supported') return support;
    return (this.#surroundVorbisSupport ??= decodesSurroundVorbis().then((isRight: boolean): FormatSupport =>
      isRight ? 'supported' : 'unsupported',
    ));
  }
}

/** What the browser will give for a sample. For a `primer` it gives nothing, or an output with no frames. */
type Expectation = 'sound' | 'primer' | 'nothing';

/** Gives exactly one output for each sample, by making up an empty one wherever the browser gives none. */
class PacketDecoder implements Decoder {
  readonly #listener: DecoderListener<PcmBuffer>;
  readonly #decoder: Decoder;
  #format: Format;
  #expected: Expectation[] = [];
  /** Whether the browser's decoder has had no packet since it started clean. */
  #isFresh: boolean = true;

  constructor(format: Format, listener: DecoderListener<PcmBuffer>) {
    this.#format = format;
    this.#listener = listener;
    const adapter: CodecAdapter<AudioDecoderConfig, EncodedAudioChunk, AudioData, PcmBuffer> = {
      hasDeltaFrames: false,
      createCodec: (init: AudioDecoderInit): AudioDecoder => {
        // This may replace a decoder that the browser took back, with whatever was in it.
        this.#expected.fill('nothing');
        this.#isFresh = true;
        return new AudioDecoder(init);
      },
      toConfig: toAudioConfig,
      toChunk: (sample: Sample): EncodedAudioChunk => toAudioChunk(sample, this.#format),
      toOutput: takePcm,
    };
    this.#decoder = new WebCodecsDecoder(adapter, format, {
      onOutput: (pcm: PcmBuffer): void => this.#onOutput(pcm),
      onInputConsumed: (): void => listener.onInputConsumed(),
      onDrained: (): void => {
        this.#isFresh = true;
        while (this.#expected.length > 0) this.#giveEmptyOutput();
        listener.onDrained();
      },
      onError: (error: PlaybackError): void => listener.onError(error),
    });
  }

  get queuedInputCount(): number {
    return this.#decoder.queuedInputCount;
  }

  decode(sample: Sample): void {
    if (isFatalPacket(sample)) return void this.#expected.push('nothing');
    this.#decoder.decode(sample);
    this.#expected.push(this.#isFresh && isPrimedByFirstPacket(this.#format) ? 'primer' : 'sound');
    this.#isFresh = false;
  }

  drain(): void {
    this.#decoder.drain();
  }

  reset(): void {
    this.#expected = [];
    this.#isFresh = true;
    this.#decoder.reset();
  }

  reconfigure(format: Format): boolean {
    if (!this.#decoder.reconfigure(format)) return false;
    this.#format = format;
    return true;
  }

  close(): void {
    this.#expected = [];
    this.#decoder.close();
  }

  #onOutput(pcm: PcmBuffer): void {
    const hasFrames = pcm.channels.length > 0;
    while (this.#expected[0] === 'nothing' || (this.#expected[0] === 'primer' && hasFrames)) this.#giveEmptyOutput();
    if (this.#expected.shift()) this.#listener.onOutput(pcm);
  }

  #giveEmptyOutput(): void {
    this.#expected.shift();
    this.#listener.onOutput({ sampleRate: this.#format.sampleRate ?? 0, channels: [] });
  }
}
