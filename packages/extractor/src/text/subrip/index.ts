export { subripFormat } from './format';
export { createSubripParser } from './subrip-parser';
