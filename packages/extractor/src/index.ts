export { defaultContainerFormats } from './container-formats';
export type {
  ContainerFormat,
  Continuation,
  Extractor,
  ExtractorFactory,
  ExtractorInput,
  ExtractorOutput,
  SeekMap,
  SeekPoint,
  TrackOutput,
} from './extractor';
export { id3TagLength } from './id3/tag-length';
