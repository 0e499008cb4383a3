export { adtsFormat } from './format';
export { createAdtsExtractor } from './adts-extractor';
