export { tx3gFormat } from './format';
export { createTx3gParser } from './tx3g-parser';
