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
