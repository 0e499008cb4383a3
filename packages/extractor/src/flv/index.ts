export { flvFormat } from './format';
export { createFlvExtractor } from './flv-extractor';
