export { webvttFormat } from './format';
export { createWebvttParser } from './webvtt-parser';
export { readTimestampMap, type TimestampMap } from './timestamp-map';
