import { afterEach, expect, test, vi } from 'vitest';
import { WebCodecsVideoDecoderFactory } from '../src/video-decoder-factory';

const format = { type: 'video', codec: 'avc1.64001f', description: Uint8Array.of(1, 100, 0, 31, 0xff, 0, 0) };
const idr = (timeUs) => ({ timeUs, isKeyframe: true, data: Uint8Array.of(0, 0, 0, 1, 0x65) });
const delta = (timeUs) => ({ timeUs, isKeyframe: false, data: Uint8Array.of(0, 0, 0, 1, 0x01) });

afterEach(() => vi.unstubAllGlobals());

/** A decoder whose codec has taken in the samples at 100 and 101, and gives what it holds only at `letOut`. */
function midStream() {
  const rig = { calls: [], outputsUs: [], openCount: 0, queueSize: 0 };
  let heldUs = [];
  class Codec extends EventTarget {
    constructor({ output }) {
      super();
      rig.letOut = () => {
        for (const timestamp of heldUs.splice(0)) {
          rig.openCount++;
          output({ timestamp, visibleRect: {}, close: () => rig.openCount-- });
        }
      };
    }
    get decodeQueueSize() {
      return rig.queueSize;
    }
    configure = () => rig.calls.push('configure');
    decode = ({ timestamp }) => heldUs.push(timestamp);
    flush = () => new Promise(() => {});
    reset() {
      rig.calls.push('reset');
      heldUs = [];
    }
  }
  vi.stubGlobal('isSecureContext', true);
  vi.stubGlobal('VideoDecoder', Codec);
  vi.stubGlobal('EncodedVideoChunk', Object);
  rig.decoder = new WebCodecsVideoDecoderFactory().createDecoder(format, {
    onOutput(picture) {
      rig.outputsUs.push(picture.timeUs);
      picture.close();
    },
  });
  for (const sample of [idr(100), delta(101)]) rig.decoder.decode(sample);
  rig.calls = [];
  return rig;
}

const RESET = ['reset', 'configure'];

test.for([
  ['a later IDR picture costs no reset', idr(200), []],
  ['an earlier IDR picture resets the codec', idr(100), RESET],
  ['a later keyframe that is not IDR resets it', { ...delta(200), isKeyframe: true }, RESET],
  ['a malformed keyframe resets it', { ...idr(200), data: Uint8Array.of(0, 0, 0, 9, 0x65) }, RESET],
  ['work that is queued is dropped', idr(200), RESET, (rig) => (rig.queueSize = 1)],
  ['a drain is cut short', idr(200), RESET, (rig) => rig.decoder.drain()],
  ['a second reset forgets nothing', idr(100), RESET, (rig) => rig.decoder.reset()],
])('after a reset %s, and no old picture comes out', ([, keyframe, calls, before]) => {
  const rig = midStream();
  before?.(rig);
  rig.decoder.reset();
  rig.decoder.decode(keyframe);
  rig.letOut();
  expect(rig).toMatchObject({ calls, outputsUs: [keyframe.timeUs], openCount: 0 });
});

test('old pictures that come before the next keyframe are closed', () => {
  const rig = midStream();
  rig.decoder.reset();
  rig.letOut();
  expect(rig).toMatchObject({ outputsUs: [], openCount: 0 });
});

test('a reset and a change of format configure the codec once', () => {
  const rig = midStream();
  rig.decoder.reset();
  rig.decoder.reconfigure({ ...format, width: 640, height: 360 });
  rig.decoder.decode(idr(0));
  rig.letOut();
  expect(rig).toMatchObject({ calls: RESET, outputsUs: [0] });
});
