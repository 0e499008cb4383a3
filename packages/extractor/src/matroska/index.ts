export { readMatroskaCues, type MatroskaCueRange, type MatroskaIndex } from './cue-ranges';
export { matroskaFormat } from './format';
export { createMatroskaExtractor } from './matroska-extractor';
export { createMatroskaSegmentExtractor, type MatroskaSegmentOptions } from './segment-extractor';
