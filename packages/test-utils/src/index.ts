export { FakeClock, type RunOptions } from './fake-clock';
export { FakeRendererHost } from './fake-renderer-host';
export {
  fakeAudioFormat,
  FakeSampleStream,
  fakeSamples,
  fakeVideoFormat,
  type FakeSamplesOptions,
} from './fake-sample-stream';
export { FakeDecoderFactory, fakePicture, type FakeDecoderOptions } from './fake-decoder-factory';
export { extractAll, Extraction, type ExtractedMedia, type ExtractedTrack, type ExtractOptions } from './extraction';
export { extractorContract, type ExtractorContractCase, type ExtractorContractOptions } from './extractor-contract';
export { FakeVideoSink, type ShownPicture } from './fake-video-sink';
