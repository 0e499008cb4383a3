export { createTsExtractor } from './file/ts-extractor';
export { tsFormat } from './format';
export { createTsSegmentExtractor, type TsSegmentExtractor, type TsSegmentOptions } from './segment-extractor';
