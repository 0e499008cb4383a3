import type { MediaItem, PlaybackError, Timeline } from '@exoweb/common';
import {
  DefaultMediaSourceFactory,
  type DefaultMediaSourceFactoryOptions,
  type SampleStream,
  type StreamSample,
} from '@exoweb/exoplayer';
import { FakeClock, FakeDataSource, type FakeDataSourceOptions } from '@exoweb/test-utils';
import { toyFormat } from './toy-container';

export const URI = 'https://media.test/film.toy?token=secret';

export interface RigOptions extends Partial<DefaultMediaSourceFactoryOptions> {
  readonly network?: Omit<FakeDataSourceOptions, 'clock'>;
  readonly mediaItem?: MediaItem;
}

/** A prepared source over one file, and the means to drive its periods as the player does. */
export function sourceRig(file: Uint8Array, { network: link, mediaItem = { uri: URI }, ...options }: RigOptions = {}) {
  const clock = new FakeClock();
  const network = new FakeDataSource({ clock, resources: { [URI]: file }, delayMs: 40, ...link });
  const factory = new DefaultMediaSourceFactory({ containerFormats: [toyFormat], dataSource: network, ...options });
  const source = factory.createMediaSource(mediaItem);
  const timelines: Timeline[] = [];
  const warnings: PlaybackError[] = [];
  const release = source.prepare({ clock, wake() {}, warn: (warning) => warnings.push(warning) }, (timeline) =>
    timelines.push(timeline),
  );

  /** Makes a period and calls its `prepare`. */
  function start(positionUs = 0) {
    const period = source.createPeriod({ periodUid: timelines[0]!.getPeriod(0).uid, windowSequenceNumber: 0 });
    const stats = { updateCount: 0, peakBytes: 0 };
    period.prepare(positionUs, () => {
      stats.updateCount++;
      stats.peakBytes = Math.max(stats.peakBytes, period.bufferedBytes);
    });
    const streams = new Map<number, SampleStream>();

    /** Runs steps of loading until `condition` holds. */
    async function loadUntil(condition: () => boolean) {
      while (!condition()) {
        if (!period.isLoading) period.continueLoading({ positionUs: 0, speed: 1 });
        if (!period.isLoading)
          throw period.error ?? new Error(`nothing is left to load, and still not: ${String(condition)}`);
        await clock.runUntil(() => !period.isLoading || condition());
      }
    }

    /** Selects the groups with these indices, keeping the streams that are playing. */
    function select(indices: readonly number[], atUs: number) {
      const requests = indices.map((index) => ({
        selection: { group: period.trackGroups![index]!, trackIndices: [0] },
        current: streams.get(index),
      }));
      const selected = period.selectTracks(requests, atUs);
      streams.clear();
      indices.forEach((index, i) => streams.set(index, selected.streams[i]!));
      return selected;
    }

    /** Loads until the buffer reaches a time, and lets that step finish. */
    async function loadTo(timeUs: number) {
      await loadUntil(() => period.bufferedPositionUs >= timeUs);
      await clock.runUntil(() => !period.isLoading);
    }

    return { period, stats, streams, loadUntil, loadTo, select };
  }

  /** Makes a period, prepares it, and selects some tracks: by default, all. */
  async function open(positionUs = 0, indices?: readonly number[]) {
    const rig = start(positionUs);
    await rig.loadUntil(() => rig.period.trackGroups !== undefined);
    const selected = rig.select(indices ?? [...rig.period.trackGroups!.keys()], positionUs);
    const [video, audio] = selected.streams as [SampleStream, SampleStream];
    return { ...rig, selected, video, audio };
  }

  const window = () => timelines.at(-1)!.getWindow(0);
  return { clock, network, source, timelines, warnings, window, release, start, open };
}

/** A source with one period that is prepared and selected. */
export async function periodRig(file: Uint8Array, options: RigOptions & { startUs?: number; select?: number[] } = {}) {
  const { startUs, select, ...rest } = options;
  const rig = sourceRig(file, rest);
  return { ...rig, ...(await rig.open(startUs, select)) };
}

/** Reads what there is, up to a time. */
export function drain(stream: SampleStream, untilUs = Infinity): StreamSample[] {
  const samples = [];
  for (let next = stream.peek(); typeof next === 'object' && next.timeUs < untilUs; next = stream.peek()) {
    samples.push(stream.read() as StreamSample);
  }
  return samples;
}

export const times = (samples: readonly StreamSample[]) => samples.map(({ timeUs }) => timeUs);

/** The times of a toy track's samples, from one second up to another. */
export const ticks = (from: number, to: number) =>
  Array.from({ length: Math.round((to - from) * 10) }, (_, i) => Math.round(from * 1e6) + i * 100_000);
