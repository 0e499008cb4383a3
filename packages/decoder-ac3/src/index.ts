export { Ac3DecoderFactory, type Ac3DecoderOptions } from './ac3-decoder-factory';
