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
