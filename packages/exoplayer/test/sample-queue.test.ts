import type { Format } from '@exoweb/common';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SampleQueue } from '../src/source/sample-queue';

const video: Format = { type: 'video', codec: 'avc1.64001f' };

/** Takes samples in decode order, such as `K0 3 1 2`, where K marks a keyframe. Each is 10 bytes. */
function videoQueue(samples: string, queue = new SampleQueue()) {
  for (const token of samples.split(' ')) {
    const isKeyframe = token.startsWith('K');
    queue.append({ timeUs: Number(token.slice(isKeyframe ? 1 : 0)), isKeyframe, data: new Uint8Array(10) }, video);
  }
  return queue;
}

/** 100 packets of 20 ms. */
function audioQueue(codec: string, packetBytes = 200) {
  const queue = new SampleQueue();
  const data = new Uint8Array(packetBytes);
  for (let i = 0; i < 100; i++) {
    queue.append({ timeUs: i * 20_000, durationUs: 20_000, isKeyframe: true, data }, { type: 'audio', codec });
  }
  return queue;
}

function drain(queue: SampleQueue) {
  const times: number[] = [];
  for (let next = queue.read(); typeof next === 'object'; next = queue.read()) times.push(next.timeUs);
  return times;
}

/** The second GOP is open: 4 and 5 follow its keyframe, and refer to the first GOP. */
const OPEN_GOPS = 'K0 3 1 2 K6 4 5 9 7 8 K10 11';

test('gives samples with their format, nothing while starved, and then the end', () => {
  const queue = videoQueue('K0');
  expect(queue.peek()).toMatchObject({ timeUs: 0, format: video });
  expect(drain(queue)).toEqual([0]);
  expect(queue.read()).toBeUndefined();
  queue.end();
  expect([queue.read(), queue.read()]).toEqual(['end', 'end']);
});

test('drops samples before the first keyframe, also after a reset', () => {
  const queue = videoQueue('1 2 K3 4');
  expect(drain(queue)).toEqual([3, 4]);
  queue.reset();
  expect([queue.byteLength, queue.largestTimeUs]).toEqual([0, undefined]);
  expect(drain(videoQueue('7 K8', queue))).toEqual([8]);
});

describe('seeking', () => {
  test.each([
    [0, 0],
    [5, 0],
    [6, 6],
    [9, 6],
    [11, 10],
  ])('to %i reads from the keyframe at %i', (timeUs, keyframeUs) => {
    const queue = videoQueue(OPEN_GOPS);
    drain(queue);
    expect(queue.seekTo(timeUs)).toBe(true);
    expect(queue.peek()).toMatchObject({ timeUs: keyframeUs, isKeyframe: true });
  });

  test('past the samples fails, unless that is allowed or the track has ended', () => {
    const queue = videoQueue(OPEN_GOPS);
    expect(queue.seekTo(50)).toBe(false);
    expect(queue.peek()).toMatchObject({ timeUs: 0 });
    expect(queue.canSeekTo(50, { allowBeyondBuffer: true })).toBe(true);
    queue.end();
    expect(queue.seekTo(50)).toBe(true);
    expect(drain(queue)).toEqual([10, 11]);
  });

  test('before the first sample succeeds only from the time that the queue was reset for', () => {
    const queue = new SampleQueue();
    queue.reset(4);
    videoQueue('K6 7', queue);
    expect([queue.canSeekTo(3), queue.canSeekTo(4)]).toEqual([false, true]);
  });

  test.each([
    ['opus', 200, 920_000],
    ['mp4a.40.2', 200, 960_000],
    ['mp4a.40.5', 200, 840_000],
    ['vorbis', 200, 960_000],
    ['mp3', 600, 940_000],
    ['mp3', 104, 800_000],
    ['flac', 200, 1_000_000],
  ])('in %s with %i-byte packets includes the pre-roll, which a discard keeps', (codec, packetBytes, startUs) => {
    const queue = audioQueue(codec, packetBytes);
    drain(queue);
    queue.discardTo(1_010_000);
    expect(queue.canSeekTo(990_000)).toBe(false);
    expect(queue.seekTo(1_010_000)).toBe(true);
    expect(queue.peek()).toMatchObject({ timeUs: startUs });
  });

  test('near the start of audio settles for the pre-roll that exists', () => {
    const queue = audioQueue('mp3');
    drain(queue);
    expect(queue.seekTo(30_000)).toBe(true);
    expect(queue.peek()).toMatchObject({ timeUs: 0 });
  });

  test('in text goes back to a cue that is still showing', () => {
    const queue = new SampleQueue();
    const cue = (timeUs: number, durationUs: number) =>
      queue.append({ timeUs, durationUs, isKeyframe: true, data: new Uint8Array(1) }, { type: 'text', codec: 'wvtt' });
    cue(0, 1);
    cue(2, 10);
    cue(4, 1);
    drain(queue);
    queue.discardTo(8);
    queue.seekTo(8);
    expect(drain(queue)).toEqual([2, 4]);
  });
});

test('skipToKeyframe only goes forward, and counts what it skips', () => {
  const queue = videoQueue(OPEN_GOPS);
  queue.read();
  expect([queue.skipToKeyframe(5), queue.skipToKeyframe(7), queue.skipToKeyframe(0)]).toEqual([0, 3, 0]);
  expect(queue.peek()).toMatchObject({ timeUs: 6 });
});

describe('discarding', () => {
  test('to a keyframe keeps the GOP that the time needs', () => {
    const queue = videoQueue(OPEN_GOPS);
    drain(queue);
    queue.discardTo(5, { toKeyframe: true });
    expect(queue.byteLength).toBe(120);
    queue.discardTo(9, { toKeyframe: true });
    expect(queue.byteLength).toBe(80);
    expect([queue.canSeekTo(5), queue.canSeekTo(6)]).toEqual([false, true]);
    expect(queue.getKeyframeBefore(9)).toEqual({ timeUs: 6, bytesSince: 60 });
  });

  test('inside a GOP gives up seeking in it', () => {
    const queue = videoQueue('K0 1 2 3 K4');
    drain(queue);
    queue.discardTo(2);
    expect([queue.byteLength, queue.canSeekTo(3)]).toEqual([30, false]);
    queue.rewind();
    expect(drain(queue)).toEqual([4]);
  });

  test('spares unread samples unless told otherwise', () => {
    const queue = videoQueue('K0 1 K2 3');
    queue.read();
    queue.discardTo(3, { toKeyframe: true });
    expect(queue.byteLength).toBe(40);
    queue.discardTo(3, { toKeyframe: true, includeUnread: true });
    expect(drain(queue)).toEqual([2, 3]);
  });
});

test('truncate drops an unread tail and takes back the end, but refuses to drop what was read', () => {
  const queue = videoQueue(OPEN_GOPS);
  queue.end();
  queue.read();
  queue.read();
  expect(queue.truncate(3)).toBe(false);
  expect(queue.truncate(6)).toBe(true);
  expect([queue.largestTimeUs, queue.byteLength, queue.isEnded]).toEqual([3, 40, false]);
  expect(drain(videoQueue('K4 5', queue))).toEqual([1, 2, 4, 5]);
});

test('behaves as a plain list under any sequence of calls', () => {
  const call = fc.tuple(fc.constantFrom('append', 'append', 'read', 'seek', 'discard', 'truncate'), fc.nat(40));
  fc.assert(
    fc.property(fc.array(call, { minLength: 50, maxLength: 200 }), (calls) => {
      const queue = new SampleQueue();
      // The model: the samples held have the times from first up to end, and every third is a keyframe.
      let [first, next, end] = [0, 0, 0];
      for (const [name, timeUs] of calls) {
        const keyframe = Math.floor(Math.max(0, Math.min(timeUs, end - 1)) / 3) * 3;
        if (name === 'append') videoQueue(`${end % 3 === 0 ? 'K' : ''}${end++}`, queue);
        if (name === 'read' && queue.read()) next++;
        if (name === 'seek') {
          expect(queue.seekTo(timeUs)).toBe(timeUs < end && keyframe >= first);
          if (timeUs < end && keyframe >= first) next = keyframe;
        }
        if (name === 'discard') {
          queue.discardTo(timeUs);
          first = Math.max(first, Math.min(timeUs, end - 1, next));
        }
        if (name === 'truncate') {
          expect(queue.truncate(timeUs)).toBe(timeUs >= next);
          if (timeUs >= next) end = Math.min(end, timeUs);
        }
        expect(queue.byteLength).toBe((end - first) * 10);
        expect(queue.largestTimeUs).toBe(end === 0 ? undefined : end - 1);
        expect((queue.peek() as { timeUs: number } | undefined)?.timeUs).toBe(next < end ? next : undefined);
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});
