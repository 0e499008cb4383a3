import type { Clock, MediaItem, WindowOptions } from '@exoweb/common';
import type { Start } from '../playlist/media-playlist';
import { LiveEdge } from './live-edge';
import { entriesOf, isDated, startOf, stepOf, targetOf } from './playlist-facts';
import type { PlacedPlaylist } from './tracker';

/** How much earlier than an offset that the app asked for playback may start, to be on a keyframe. */
const MAX_ASKED_SNAP_US: number = 1_000_000;

/** Describes the window from each copy of the playlist that the timeline follows. */
export class WindowMaker {
  /** In the period: where to go on from after falling out of the window. */
  rejoinPositionUs: number | undefined;
  readonly #mediaItem: MediaItem;
  readonly #start: Start | undefined;
  readonly #edge: LiveEdge;
  /** How far from the edge an EXT-X-START that counts from the beginning was at first. */
  #startDistanceUs: number | undefined;

  /** `start` is the multivariant playlist's. */
  constructor(mediaItem: MediaItem, start: Start | undefined, clock: Clock) {
    this.#mediaItem = mediaItem;
    this.#start = start;
    this.#edge = new LiveEdge(clock);
  }

  /** Takes a playlist with media, as it arrives. */
  update(playlist: PlacedPlaylist): WindowOptions {
    const startUs = startOf(playlist);
    return {
      mediaItem: this.#mediaItem,
      positionInFirstPeriodUs: startUs,
      durationUs: playlist.endUs - startUs,
      isSeekable: true,
      ...(playlist.isEnded ? this.#describeEnded(playlist) : this.#describeLive(playlist)),
    };
  }

  #describeEnded(playlist: PlacedPlaylist): Partial<WindowOptions> {
    const startUs = startOf(playlist);
    const start = this.#start ?? playlist.start;
    const dated = playlist.segments.find(isDated);
    const wantedUs = start ? resolveStartUs(playlist, start) : startUs;
    this.rejoinPositionUs = startUs;
    return {
      defaultPositionUs: (start?.isPrecise ? wantedUs : findKeyframeUs(playlist, wantedUs)) - startUs,
      startUnixTimeMs: dated && Math.round(dated.unixTimeMs - (dated.startUs - startUs) / 1000),
    };
  }

  #describeLive(playlist: PlacedPlaylist): Partial<WindowOptions> {
    const { endUs, partTargetUs } = playlist;
    const startUs = startOf(playlist);
    const stepUs = stepOf(playlist);
    const { originUnixTimeMs, clockOffsetMs, lagMs } = this.#edge.update(playlist);
    const { live } = this.#mediaItem;
    const start = live?.targetOffsetMs === undefined ? (this.#start ?? playlist.start) : undefined;
    const isFixed = start !== undefined && start.offsetUs >= 0;
    const holdBackUs = findHoldBackUs(playlist);
    if (isFixed) this.#startDistanceUs ??= endUs - resolveStartUs(playlist, start);
    const statedUs = Math.max(holdBackUs, isFixed ? this.#startDistanceUs! : -(start?.offsetUs ?? 0));
    const { targetOffsetMs: wantedMs = lagMs + statedUs / 1000, minOffsetMs = 0, maxOffsetMs = Infinity } = live ?? {};
    const boundedMs = Math.min(Math.max(wantedMs, minOffsetMs), maxOffsetMs);
    // Any nearer, and playback would run dry before each refresh.
    const distanceUs = Math.round(Math.max((boundedMs - lagMs) * 1000, Math.min(holdBackUs, 1.5 * stepUs)));

    // Starting on a keyframe shows a picture soonest, and speed control makes up the difference.
    const isAsked = boundedMs !== lagMs + statedUs / 1000 || (live?.maxSpeed ?? Infinity) <= 1;
    const maxSnapUs = Math.min(partTargetUs ? 1.5 * stepUs : Infinity, isAsked ? MAX_ASKED_SNAP_US : Infinity);
    const snap = (timeUs: number, limitUs: number): number => {
      const wantedUs = Math.max(startUs, timeUs);
      // Segments are often a little shorter than their target, which should not cost a whole one more.
      const keyframeUs = findKeyframeUs(playlist, wantedUs + stepUs / 10);
      return wantedUs - keyframeUs <= limitUs ? keyframeUs : wantedUs;
    };
    const wantedUs =
      isFixed && !isAsked ? Math.min(resolveStartUs(playlist, start), endUs - holdBackUs) : endUs - distanceUs;
    const defaultUs = start?.isPrecise ? Math.max(startUs, wantedUs) : snap(wantedUs, isFixed ? Infinity : maxSnapUs);
    // The oldest segments are about to go, and playback that rejoined there would fall out again.
    const safeUs = Math.min(startUs + 2 * targetOf(playlist), endUs - holdBackUs);
    this.rejoinPositionUs = snap(isFixed ? endUs - holdBackUs : Math.max(wantedUs, safeUs), maxSnapUs);
    return {
      isDynamic: true,
      periods: [{ uid: '0', durationUs: undefined }],
      defaultPositionUs: defaultUs - startUs,
      isDefaultPositionFixed: isFixed || undefined,
      live: { ...live, targetOffsetMs: Math.round(lagMs + distanceUs / 1000) },
      startUnixTimeMs: Math.round(originUnixTimeMs + startUs / 1000),
      clockOffsetMs,
    };
  }
}

function findHoldBackUs(playlist: PlacedPlaylist): number {
  const { partTargetUs, serverControl } = playlist;
  if (partTargetUs) return serverControl.partHoldBackUs || 3 * partTargetUs;
  return serverControl.holdBackUs || 3 * targetOf(playlist);
}

function resolveStartUs(playlist: PlacedPlaylist, { offsetUs }: Start): number {
  const startUs = startOf(playlist);
  return offsetUs < 0 ? Math.max(startUs, playlist.endUs + offsetUs) : Math.min(playlist.endUs, startUs + offsetUs);
}

/** The start of the last segment or independent part at or before a time. */
function findKeyframeUs(playlist: PlacedPlaylist, timeUs: number): number {
  const entry = entriesOf(playlist).findLast(({ startUs }) => startUs <= timeUs && startUs < playlist.endUs);
  if (!entry) return startOf(playlist);
  const partsUs = entry.parts.reduce((sum, { durationUs }) => sum + durationUs, 0);
  let keyframeUs = entry.startUs;
  // A segment's first parts leave the playlist before its last.
  let partUs = entry.startUs + Math.max(0, (entry.durationUs ?? 0) - partsUs);
  for (const { isIndependent, durationUs } of entry.parts) {
    if (isIndependent && partUs <= timeUs) keyframeUs = partUs;
    partUs += durationUs;
  }
  return keyframeUs;
}
