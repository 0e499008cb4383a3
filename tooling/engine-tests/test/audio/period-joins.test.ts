import { fakeAudioFormat, FakeSampleStream } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { AudioRig, JUNK, packets } from './audio-rig';

const FRAMES = 60 * 1024;
const format = { ...fakeAudioFormat, sampleRate: 48_000, channelCount: 1 };

/** Like AAC's, this decoder gets a packet right only if it has just had the one before. */
function overlappingRig() {
  let last = 0;
  const createOutput = ({ data }, { sampleRate }) => {
    const pcm = new Float32Array(data.slice().buffer);
    const follows = pcm[0] === last + 1;
    last = pcm.at(-1);
    return { sampleRate, channels: [follows ? pcm : pcm.fill(JUNK)] };
  };
  return { rig: new AudioRig({ decoder: { createOutput, decodeTimeMs: 1 } }), forget: () => (last = NaN) };
}

/** Plays one encoding as two periods. The first has the packets before `until`, and the second those from `from`. */
async function playCut({ boundaryUs, until, from, roundUs = 1, isContinued = true }) {
  const all = packets({ frames: FRAMES, roundUs });
  const first = Object.assign(FakeSampleStream.of(format, all.slice(0, until)), { endTimeUs: boundaryUs, isContinued });
  const rest = all.slice(from).map((packet) => ({ ...packet, timeUs: packet.timeUs - boundaryUs }));
  const second = new FakeSampleStream();
  const { rig, forget } = overlappingRig();
  rig.enable(first).follow(second, boundaryUs);
  await rig.clock.advance(100);
  forget();
  Object.assign(second, bind(FakeSampleStream.of({ ...format }, rest)));
  return rig.playToEnd();
}

function bind(stream) {
  return { peek: () => stream.peek(), read: () => stream.read(), skipToKeyframe: (us) => stream.skipToKeyframe(us) };
}

// Packet 15 starts at 320 ms.
test.for([
  ['between packets', { boundaryUs: 320_000, until: 15, from: 15 }],
  ['inside a packet that both have', { boundaryUs: 330_010, until: 16, from: 15 }],
  ['inside a segment that both have', { boundaryUs: 330_010, until: 20, from: 5 }],
  ['before the first period runs out', { boundaryUs: 300_000, until: 18, from: 18 }],
  ['after the first period runs out', { boundaryUs: 360_000, until: 15, from: 15 }],
  ['with times rounded to milliseconds', { boundaryUs: 350_000, until: 17, from: 16, roundUs: 1000 }],
])('one encoding that is cut %s plays every frame once', async ([, cut]) => {
  expect(await playCut(cut)).toEqual([[1, FRAMES]]);
});

test('the next item is not primed with the sound of the last', async () => {
  const heard = await playCut({ boundaryUs: 320_000, until: 15, from: 15, isContinued: false });
  expect([heard[0], heard[1], heard.at(-1)]).toEqual([
    [1, 15 * 1024],
    [JUNK, JUNK],
    [16 * 1024 + 1, FRAMES],
  ]);
});
