export { matroskaFormat } from './format';
export { createMatroskaExtractor } from './matroska-extractor';
