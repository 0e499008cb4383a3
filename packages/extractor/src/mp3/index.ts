export { mp3Format } from './format';
export { createMp3Extractor } from './mp3-extractor';
