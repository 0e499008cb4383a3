import { DefaultDataSource, type DataSource, type HttpDataSourceOptions } from '@exoweb/datasource';
import { createVideoDecoderFactories, WebCodecsAudioDecoderFactory } from '@exoweb/decoder-webcodecs';
import {
  createDefaultAudioProcessors,
  DecoderAudioRenderer,
  DecoderVideoRenderer,
  PcmDecoderFactory,
  type AudioProcessor,
  type AudioSink,
  type DecoderFactory,
  type PcmBuffer,
  type Renderer,
  type VideoPicture,
} from '@exoweb/exoplayer';
import { defaultContainerFormats, type ContainerFormat } from '@exoweb/extractor';

/** The parts that `createPlayer()` builds with, for an app to reuse around its own. */
export interface DefaultParts {
  /** Has the page's `http` options. */
  readonly dataSource: DataSource;
  readonly containerFormats: readonly ContainerFormat[];
  readonly videoDecoders: readonly DecoderFactory<VideoPicture>[];
  readonly audioDecoders: readonly DecoderFactory<PcmBuffer>[];
  /** Skip silence, and set the speed and pitch. They serve one renderer. */
  readonly audioProcessors: readonly AudioProcessor[];
  /** Plays through the page's AudioContext. It serves one renderer. */
  readonly audioSink: AudioSink;
  /** Makes the built-in renderers, with other decoders or audio processors if they are given. */
  createRenderers(
    parts?: Partial<Pick<DefaultParts, 'videoDecoders' | 'audioDecoders' | 'audioProcessors'>>,
  ): Renderer[];
}

/** Makes the default parts. */
export function createDefaultParts(http: HttpDataSourceOptions, audioSink: AudioSink): DefaultParts {
  const parts: DefaultParts = {
    dataSource: new DefaultDataSource(http),
    containerFormats: defaultContainerFormats,
    videoDecoders: createVideoDecoderFactories(),
    audioDecoders: [new PcmDecoderFactory(), new WebCodecsAudioDecoderFactory()],
    audioProcessors: createDefaultAudioProcessors(),
    audioSink,
    createRenderers: ({
      videoDecoders = parts.videoDecoders,
      audioDecoders = parts.audioDecoders,
      audioProcessors = parts.audioProcessors,
    } = {}): Renderer[] => [
      new DecoderVideoRenderer({ decoderFactories: videoDecoders }),
      new DecoderAudioRenderer({ decoderFactories: audioDecoders, sink: audioSink, audioProcessors }),
    ],
  };
  return parts;
}
