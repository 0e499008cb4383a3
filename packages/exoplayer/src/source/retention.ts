import type { TrackType } from '@exoweb/common';
import type { SampleQueue } from './sample-queue';

/** How long text is kept after its time: to rebuild closed captions after a seek, and for a delay that is yet to be set. */
export const TEXT_HISTORY_US: number = 60_000_000;
/** Text that is larger than this, as pictures are, is not worth keeping on that chance. */
const MAX_TEXT_HISTORY_BYTES: number = 1024 * 1024;
/** The most of a GOP that is kept behind the position, so that a small seek back needs no request. */
const CHEAP_GOP_BYTES: number = 8 * 1024 * 1024;
/** The most of the other tracks that is kept to go with it. */
const CHEAP_GOP_US: number = 12_000_000;

/** A track of a period, as far as freeing its samples goes. */
export interface RetainedTrack {
  readonly type: TrackType;
  readonly queue: SampleQueue;
  readonly isSelected: boolean;
  /** Whether a renderer is going to read the unread samples. */
  readonly hasReader: boolean;
  /** How long after their time the reader presents samples. */
  readonly lagUs: number;
}

/** Whether a type's samples come only now and then. */
export function isSparseType(type: TrackType): boolean {
  return type !== 'video' && type !== 'audio' && type !== 'image';
}

/** Frees what is before `positionUs`. The GOP that is playing stays if that is cheap, with the sound to go with it. */
export function discardPlayed(tracks: readonly RetainedTrack[], positionUs: number, toKeyframe: boolean): void {
  let keepFromUs = positionUs;
  for (const { queue, isSelected, hasReader } of tracks.filter(({ type }) => type === 'video')) {
    const keyframe = queue.getKeyframeBefore(positionUs);
    const keepsGop = !!keyframe && ((toKeyframe && isSelected) || keyframe.bytesSince <= CHEAP_GOP_BYTES);
    queue.discardTo(positionUs, { toKeyframe: keepsGop, includeUnread: !hasReader });
    if (keepsGop) keepFromUs = Math.min(keepFromUs, Math.max(keyframe.timeUs, positionUs - CHEAP_GOP_US));
  }
  for (const { type, queue, hasReader, lagUs } of tracks.filter(({ type }) => type !== 'video')) {
    const historyUs = type === 'text' && queue.byteLength <= MAX_TEXT_HISTORY_BYTES ? TEXT_HISTORY_US : 0;
    queue.discardTo(keepFromUs - lagUs - historyUs, { toKeyframe: true, includeUnread: !hasReader });
  }
}
