export type {
  AdaptationState,
  AdaptedChunk,
  AdaptiveSelection,
  AdaptiveSelectionFactory,
  ChunkProgress,
} from './adaptive/adaptive-selection';
export type { BandwidthMeter, MeteredTransfer } from './adaptive/bandwidth-meter';
export { ChunkMediaPeriod, type ChunkMediaPeriodOptions } from './source/chunk/chunk-media-period';
export type {
  Chunk,
  ChunkAnswer,
  ChunkContext,
  ChunkRequest,
  ChunkServices,
  ChunkSource,
  ChunkStream,
  RequestFacts,
  RequestKind,
} from './source/chunk/chunk-source';
export { createChunkServices, type StreamingOptions } from './source/chunk/services';
