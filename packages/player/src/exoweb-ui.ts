export { createPlayer, PlaybackError, SeekParameters } from './exoweb';
export * from './ui';
