export { mp4Format } from './format';
export { createMp4Extractor } from './mp4-extractor';
