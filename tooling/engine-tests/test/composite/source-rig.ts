import { DefaultLoadControl } from '@exoweb/exoplayer';
import { FakeMediaSource, FakeTimeline, testPlayer } from '@exoweb/test-utils';
import { expect, onTestFinished } from 'vitest';

let fakes = [];

/** A fake source whose formats carry its name. `window` describes its timeline. */
export function fake(id, durationMs = 1000, { window, types = ['video', 'audio'], ...options } = {}) {
  const source = new FakeMediaSource({
    timeline: new FakeTimeline({ uid: id, durationUs: durationMs * 1000, ...window }),
    formats: types.map((type) => ({ type, codec: `fake-${type}`, label: id })),
    ...options,
  });
  fakes.push(source);
  return source;
}

/** A player of the sources. When the test ends, it checks that every fake source and period has been released. */
export function playerOf(...sources) {
  const loadControl = new DefaultLoadControl({ minBufferMs: 7000, maxBufferMs: 7000 });
  const rig = testPlayer([], { configure: (builder) => builder.setLoadControl(loadControl) });
  rig.player.setMediaSources(sources);
  onTestFinished(async () => {
    const made = fakes;
    fakes = [];
    rig.player.release();
    await rig.clock.advance(100);
    expect(made.filter((source) => !source.isReleased).map(({ mediaItem }) => mediaItem.id)).toEqual([]);
    expect(rig.clock.pendingTaskCount).toBe(0);
  });
  return rig;
}

/** What a renderer presented, as unbroken runs of samples: "a 0-1000", in milliseconds of each period's time. */
export function runsOf({ presented }) {
  const runs = [];
  for (const { sample } of presented) {
    const name = sample.format.label ?? sample.format.codec;
    if (runs.at(-1)?.name !== name || runs.at(-1).toUs !== sample.timeUs) runs.push({ name, fromUs: sample.timeUs });
    runs.at(-1).toUs = sample.timeUs + sample.durationUs;
  }
  return runs.map(({ name, fromUs, toUs }) => `${name} ${fromUs / 1000}-${toUs / 1000}`);
}

export const namesOf = (renderer) => runsOf(renderer).map((run) => run.split(' ')[0]);
