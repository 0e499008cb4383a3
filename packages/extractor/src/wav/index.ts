export { wavFormat } from './format';
export { createWavExtractor } from './wav-extractor';
