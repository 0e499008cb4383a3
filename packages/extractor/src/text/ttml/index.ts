export { ttmlFormat } from './format';
export { createTtmlParser } from './ttml-parser';
