export {
  createPackedAudioExtractor,
  type PackedAudioExtractor,
  type PackedAudioOptions,
} from './packed-audio-extractor';
