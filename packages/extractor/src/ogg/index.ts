export { oggFormat } from './format';
export { createOggExtractor } from './ogg-extractor';
