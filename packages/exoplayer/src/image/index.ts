export { SerialDecoder, type SerialCodec } from '../decoder/serial-decoder';
export { ExternalPictureDecoderFactory, type ExternalPicture } from './external-picture';
export {
  ExternallyLoadedMediaSource,
  type ExternalLoader,
  type ExternallyLoadedMediaSourceOptions,
} from './externally-loaded-media-source';
export { ImageRenderer } from './image-renderer';
