export {
  createVideoDecoderFactories,
  WebCodecsVideoDecoderFactory,
  type WebCodecsVideoOptions,
} from './video-decoder-factory';
