import type { MediaMetadata, PlaybackError, SeekParameters, TrackGroup } from '@exoweb/common';
import type { LoadingInfo, MediaPeriod, SelectedStreams, StreamRequest } from '../media-period';
import type { SampleStream } from '../sample-stream';

/** A child loads while it is less than this far ahead of the one that has least. */
const MAX_LEAD_US = 1_000_000;

/** Periods on one timebase, played together. A group's id is its child's index, a colon, and its id in the child. */
export class MergingMediaPeriod<Child extends MediaPeriod> implements MediaPeriod {
  readonly children: readonly Child[];
  /** For each child, what its groups became. One source may give the very same group to two children. */
  readonly #mergedGroups: readonly WeakMap<TrackGroup, TrackGroup>[];
  readonly #origins: WeakMap<TrackGroup, { readonly child: Child; readonly group: TrackGroup }> = new WeakMap();
  #childGroups: readonly (readonly TrackGroup[] | undefined)[] = [];
  #groups: readonly TrackGroup[] | undefined;
  /** The children that have a selected track, those with video first. Absent before the first selection. */
  #selected: readonly Child[] | undefined;

  constructor(children: readonly Child[]) {
    this.children = children;
    this.#mergedGroups = children.map(() => new WeakMap());
  }

  get trackGroups(): readonly TrackGroup[] | undefined {
    const childGroups = this.children.map((child) => child.trackGroups);
    if (childGroups.every((groups, index) => groups === this.#childGroups[index])) return this.#groups;
    this.#childGroups = childGroups;
    return (this.#groups = childGroups.includes(undefined)
      ? undefined
      : childGroups.flatMap((groups, index) => groups!.map((group) => this.#mergeGroup(group, index))));
  }

  get metadata(): MediaMetadata | undefined {
    return this.children.find((child) => child.trackGroups && child.metadata)?.metadata;
  }

  get error(): PlaybackError | undefined {
    return (this.#selected ?? this.children).find((child) => child.error)?.error;
  }

  get bufferedPositionUs(): number {
    return Math.min(...this.#playing.map((child) => child.bufferedPositionUs));
  }

  get bufferedBytes(): number {
    return this.children.reduce((sum, child) => sum + child.bufferedBytes, 0);
  }

  get isLoading(): boolean {
    const due = this.#findDueToLoad();
    return due.length > 0 && due.every((child) => child.isLoading);
  }

  prepare(positionUs: number, onUpdate: () => void): void {
    for (const child of this.children) child.prepare(positionUs, onUpdate);
  }

  selectTracks(requests: readonly StreamRequest[], positionUs: number): SelectedStreams {
    const origins = requests.map(({ selection: { group } }) => {
      const origin = this.#origins.get(group);
      if (!origin) throw new RangeError(`the period has no track group ${group.id}`);
      return origin;
    });
    const streams: SampleStream[] = [];
    let reachedUs = positionUs;
    for (const child of this.children) {
      const indices = [...origins.keys()].filter((index) => origins[index]!.child === child);
      const childRequests = indices.map((index): StreamRequest => {
        const { selection, current } = requests[index]!;
        return { selection: { ...selection, group: origins[index]!.group }, current };
      });
      const selected = child.selectTracks(childRequests, positionUs);
      indices.forEach((index, at) => (streams[index] = selected.streams[at]!));
      if (indices.length > 0 && selected.positionUs !== positionUs) reachedUs = selected.positionUs;
    }
    const withVideo = origins.filter(({ group }) => group.type === 'video');
    const selected = [...new Set([...withVideo, ...origins].map(({ child }) => child))];
    // With no track selected, the first child still has to find where the period ends.
    this.#selected = selected.length > 0 ? selected : this.children.slice(0, 1);
    return { streams, positionUs: reachedUs === positionUs ? positionUs : this.seekTo(reachedUs) };
  }

  getAdjustedSeekPositionUs(positionUs: number, parameters: SeekParameters): number {
    return this.#playing[0]!.getAdjustedSeekPositionUs(positionUs, parameters);
  }

  /** When a child cannot go to the position, the others follow it to where it went. */
  seekTo(positionUs: number): number {
    const children = this.#playing;
    for (let round = 0; round <= children.length; round++) {
      const wantedUs = positionUs;
      if (children.every((child) => (positionUs = child.seekTo(wantedUs)) === wantedUs)) return positionUs;
    }
    throw new Error('the merged sources have no position that they can all seek to');
  }

  continueLoading(info: LoadingInfo): void {
    for (const child of this.#findDueToLoad()) child.continueLoading(info);
  }

  reevaluate(info: LoadingInfo): number | undefined {
    return this.#playing.map((child) => child.reevaluate?.(info)).find((jumpUs) => jumpUs !== undefined);
  }

  suspend(): void {
    for (const child of this.children) child.suspend?.();
  }

  discardBuffer(positionUs: number, toKeyframe: boolean): void {
    for (const child of this.children) child.discardBuffer(positionUs, toKeyframe);
  }

  get #playing(): readonly Child[] {
    return this.#selected ?? this.children;
  }

  #findDueToLoad(): readonly Child[] {
    if (!this.#selected) return this.children.filter((child) => !child.trackGroups);
    const limitUs = this.bufferedPositionUs + MAX_LEAD_US;
    return this.#selected.filter((child) => child.bufferedPositionUs < limitUs);
  }

  #mergeGroup(group: TrackGroup, childIndex: number): TrackGroup {
    const known = this.#mergedGroups[childIndex]!;
    const merged = known.get(group) ?? { ...group, id: `${childIndex}:${group.id}` };
    known.set(group, merged);
    this.#origins.set(merged, { child: this.children[childIndex]!, group });
    return merged;
  }
}
