export { SingleSampleMediaSource, type SingleSampleMediaSourceOptions } from './single-sample-media-source';
export { TextRenderer, type TextRendererOptions } from './text-renderer';
