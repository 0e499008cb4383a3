export { ac3Format } from './format';
export { createAc3Extractor } from './ac3-extractor';
