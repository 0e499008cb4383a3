export {
  createVideoDecoderFactories,
  WebCodecsVideoDecoderFactory,
  type WebCodecsVideoOptions,
} from './video-decoder-factory';
export { WebCodecsAudioDecoderFactory } from './audio-decoder-factory';
export { BrowserImageDecoderFactory } from './image-decoder-factory';
