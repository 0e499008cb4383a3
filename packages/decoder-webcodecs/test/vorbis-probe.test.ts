import { afterEach, expect, test, vi } from 'vitest';
import { WebCodecsAudioDecoderFactory } from '../src';

afterEach(() => vi.unstubAllGlobals());

/** Two frames of the probe's stream, by channel, as ffmpeg 5.1 decodes it. */
const LEFT = [-0.00396, -0.0885];
const RIGHT = [-0.00792, -0.177];
const SILENCE = [0, 0];

test.each([
  ['the right sound', 'supported', [LEFT, RIGHT, LEFT]],
  ["Vorbis's own channel order", 'unsupported', [LEFT, LEFT, RIGHT]],
  ['coupling undone in the wrong order', 'unsupported', [LEFT, RIGHT, RIGHT]],
  ['a mix down to stereo', 'unsupported', [LEFT, RIGHT]],
  ['silence', 'unsupported', [SILENCE, SILENCE, SILENCE]],
  ['an error', 'unsupported', undefined],
])('in a browser that gives %s, surround Vorbis is %s after one probe', async (_, support, channels) => {
  const decoders = [];
  class AudioDecoder {
    static isConfigSupported = async () => ({ supported: true });
    state = 'configured';
    constructor({ output }) {
      this.output = output;
      decoders.push(this);
    }
    configure() {}
    decode() {}
    async flush() {
      if (!channels) throw new DOMException('Decoding error', 'EncodingError');
      const copyTo = (target, { planeIndex }) => target.set(channels[planeIndex]);
      this.output({ numberOfFrames: 2, numberOfChannels: channels.length, copyTo, close() {} });
    }
    close() {
      this.state = 'closed';
    }
  }
  vi.stubGlobal('AudioDecoder', AudioDecoder);
  vi.stubGlobal('EncodedAudioChunk', class {});

  const factory = new WebCodecsAudioDecoderFactory();
  const ask = (channelCount) => factory.supportsFormat({ type: 'audio', codec: 'vorbis', channelCount });
  expect(await Promise.all([2, 6, 8].map(ask))).toEqual(['supported', support, support]);
  expect(decoders.map(({ state }) => state)).toEqual(['closed']);
});
