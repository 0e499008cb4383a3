import type { TrackGroup } from '@exoweb/common';
import { ClippingMediaPeriod } from '../../source/composite/clipping-media-period';
import type { MediaPeriod, SelectedStreams, StreamRequest } from '../../source/media-period';
import type { MediaPeriodId } from '../../source/media-source';
import type { SampleStream } from '../../source/sample-stream';

/** One period of the wrapped source, and its streams, which parts play one after another. Times are sample time. */
export class SharedPeriod<Part> {
  readonly periodUid: string;
  /** It is cut short only where playback is to jump. */
  readonly period: ClippingMediaPeriod;
  /** In the order that they play. The first is in charge of the tracks and the position. */
  readonly parts: Part[] = [];
  #streams: ReadonlyMap<TrackGroup, SampleStream> | undefined;

  constructor({ periodUid }: MediaPeriodId, child: MediaPeriod) {
    this.periodUid = periodUid;
    this.period = new ClippingMediaPeriod(child, { startUs: 0, endUs: Infinity });
  }

  get hasStreams(): boolean {
    return this.#streams !== undefined;
  }

  /** Ends the streams, for playback to go on from somewhere else. */
  cutAt(endUs: number): void {
    this.period.clip = { startUs: 0, endUs };
  }

  /** Lets the streams run on again. Returns false if it is too late, as a renderer may have met the end of one. */
  uncut(): boolean {
    const streams = [...(this.#streams?.values() ?? [])];
    if (this.period.endUs < Infinity && streams.some((stream) => stream.peek() === 'end')) return false;
    this.cutAt(Infinity);
    return true;
  }

  selectTracks(requests: readonly StreamRequest[], positionUs: number): SelectedStreams {
    const selected = this.period.selectTracks(requests, positionUs);
    this.#streams = new Map(requests.map(({ selection }, index) => [selection.group, selected.streams[index]!]));
    return selected;
  }

  /** Selects for a part that starts afresh. What has been loaded for others is kept, as in a seek. */
  startTracks(requests: readonly StreamRequest[], positionUs: number): SelectedStreams {
    const kept = this.#streams;
    if (!kept) return this.selectTracks(requests, positionUs);
    const reachedUs = this.period.seekTo(positionUs);
    return this.selectTracks(
      requests.map(({ selection }) => ({ selection, current: kept.get(selection.group) })),
      reachedUs,
    );
  }

  /** The streams that a later part reads on in. A track that the first part does not play has nothing for it. */
  getStreams(requests: readonly StreamRequest[]): SampleStream[] {
    return requests.map(({ selection }) => this.#streams?.get(selection.group) ?? NO_SAMPLES);
  }
}

const NO_SAMPLES: SampleStream = {
  peek: (): 'end' => 'end',
  read: (): 'end' => 'end',
  skipToKeyframe: (): number => 0,
};
