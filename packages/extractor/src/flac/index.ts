export { createFlacExtractor } from './flac-extractor';
export { flacFormat } from './format';
