export { ssaFormat } from './format';
export { createSsaParser } from './ssa-parser';
