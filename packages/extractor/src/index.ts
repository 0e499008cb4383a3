export { withCaptionTracks } from './captions/caption-tracks';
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
export { defaultMetadataFormats } from './metadata/metadata-formats';
export type { SubtitleFormat, SubtitleParser, SubtitleParserFactory, TimedCues } from './subtitles';
export { readSubtitleFile, type SubtitleDocument } from './text/read-subtitle-file';
export { defaultSubtitleFormats } from './text/subtitle-formats';
export type { MetadataFormat, MetadataParser } from './timed-metadata';
