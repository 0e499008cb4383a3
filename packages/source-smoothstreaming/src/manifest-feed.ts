import { PlaybackError, sleep, type MediaItem, type WindowOptions } from '@exoweb/common';
import { describeUri } from '@exoweb/datasource';
import { loadManifest, type ChunkServices } from '@exoweb/exoplayer/streaming';
import { manifestUriOf } from './load-first-manifest';
import type { Manifest } from './manifest/manifest';
import { parseManifest } from './manifest/parse-manifest';
import { spanOf, type Span } from './span';

/** In fragments: how far behind the edge playback stays, and for how long the edge may stand still. */
const HOLD_BACK: number = 3;
const STALL: number = 3.5;
const USUAL_STEP_MS: number = 2000;
const MIN_STEP_MS: number = 500;
const MAX_STEP_MS: number = 30_000;
/** No cache is this stale, so an edge that goes back further is that of an encoder which has started again. */
const RESTART_US: number = 30_000_000;

/** Holds the latest manifest, refreshes a live one, and places it in the period and in real time. */
export class ManifestFeed {
  readonly #mediaItem: MediaItem;
  readonly #services: ChunkServices;
  #manifest: Manifest;
  #span: Span | undefined;
  #originUs: number = 0;
  /** The Unix time of the period's zero, if the edge is taken to be live when it is seen. */
  #originUnixTimeMs: number | undefined;
  #error: PlaybackError | undefined;

  constructor(manifest: Manifest, mediaItem: MediaItem, services: ChunkServices) {
    this.#mediaItem = mediaItem;
    this.#services = services;
    this.#manifest = manifest;
    this.#take(manifest);
  }

  get manifest(): Manifest {
    return this.#manifest;
  }

  /** The time in the media that is the period's zero. */
  get originUs(): number {
    return this.#originUs;
  }

  /** Where the window starts in the period. */
  get startUs(): number {
    return (this.#span?.startUs ?? 0) - this.#originUs;
  }

  /** Why no more fragments are being listed. It clears when one is. */
  get error(): PlaybackError | undefined {
    return this.#error;
  }

  /** In the period: where to go on from after falling out of the window. */
  get rejoinPositionUs(): number {
    if (!this.#span || !this.#manifest.isLive) return this.startUs;
    const { startUs, endUs, stepUs } = this.#span;
    // The oldest fragments are about to go, and playback that rejoined there would fall out again.
    const safeUs = Math.min(startUs + 2 * stepUs, endUs - 1.5 * stepUs);
    return Math.max(this.#findDefaultUs(this.#span), safeUs) - this.#originUs;
  }

  /** `undefined` until a fragment is listed. */
  get window(): Omit<WindowOptions, 'mediaItem'> | undefined {
    const span = this.#span;
    if (!span) return undefined;
    const window = { positionInFirstPeriodUs: this.startUs, durationUs: span.endUs - span.startUs, isSeekable: true };
    if (!this.#manifest.isLive) return window;
    return {
      ...window,
      isDynamic: true,
      periods: [{ uid: '0', durationUs: undefined }],
      defaultPositionUs: this.#findDefaultUs(span) - span.startUs,
      live: { ...this.#mediaItem.live, targetOffsetMs: Math.round(this.#findOffsetUs(span) / 1000) },
      startUnixTimeMs: Math.round(this.#originUnixTimeMs! + this.startUs / 1000),
    };
  }

  /** Refreshes the manifest for as long as it is live, and calls `onUpdate` after each try. Rejects only on abort. */
  async follow(onUpdate: () => void, signal: AbortSignal): Promise<void> {
    const { clock } = this.#services;
    const uri = manifestUriOf(this.#mediaItem);
    const request = { spec: { uri }, parse: parseManifest, isLive: true };
    let grewMs = clock.nowMs();
    let dueMs = grewMs + this.#stepMs;
    while (this.#manifest.isLive) {
      await sleep(clock, Math.max(0, dueMs - clock.nowMs()), signal);
      try {
        const { manifest, requestedMs } = await loadManifest(request, this.#services, signal);
        const hasGrown = this.#take(manifest);
        if (hasGrown) grewMs = requestedMs;
        dueMs = requestedMs + this.#stepMs / (hasGrown ? 1 : 2);
        const stillMs = Math.round(requestedMs - grewMs);
        const description = `${describeUri(uri)} has had no new fragment for ${stillMs} ms`;
        const isStalled = stillMs > STALL * this.#stepMs;
        this.#error = isStalled ? new PlaybackError('live-stalled', description, { uri }) : undefined;
      } catch (thrown) {
        signal.throwIfAborted();
        this.#error = PlaybackError.from(thrown);
        dueMs = clock.nowMs() + this.#stepMs;
      }
      onUpdate();
    }
  }

  get #stepMs(): number {
    return Math.min(Math.max(this.#span ? this.#span.stepUs / 1000 : USUAL_STEP_MS, MIN_STEP_MS), MAX_STEP_MS);
  }

  /** Returns whether the manifest has news. One that is older than the last is ignored. */
  #take(manifest: Manifest): boolean {
    const [old, span] = [this.#span, spanOf(manifest)];
    if (!span) return false;
    if (!old) {
      this.#originUs = span.startUs;
    } else if (span.endUs < Math.max(old.startUs, old.endUs - RESTART_US)) {
      // A stream that is over may be published again from zero, and then its end is still the same moment.
      this.#originUs += (manifest.isLive ? span.startUs : span.endUs) - old.endUs;
    } else if (manifest.isLive && span.endUs < old.endUs) {
      return false;
    }
    this.#manifest = manifest;
    // A finished recording may list more than the live window did, but the period has no time before zero.
    this.#span = { ...span, startUs: Math.max(span.startUs, this.#originUs) };
    if (span.endUs === old?.endUs) return !manifest.isLive;
    // The tie to real time is made again only if the edge strays from it, so that speed control has a steady mark.
    const seenMs = this.#services.clock.unixTimeMs() - (span.endUs - this.#originUs) / 1000;
    if (Math.abs(seenMs - (this.#originUnixTimeMs ?? Infinity)) > 1.5 * this.#stepMs) this.#originUnixTimeMs = seenMs;
    return true;
  }

  #findOffsetUs({ stepUs }: Span): number {
    const { targetOffsetMs, minOffsetMs = 0, maxOffsetMs = Infinity } = this.#mediaItem.live ?? {};
    const wantedMs = Math.min(Math.max(targetOffsetMs ?? (HOLD_BACK * stepUs) / 1000, minOffsetMs), maxOffsetMs);
    // Any nearer, and playback would run dry before each refresh.
    return Math.round(Math.max(wantedMs * 1000, 1.5 * stepUs));
  }

  /** Starting on a keyframe shows a picture soonest, and speed control makes up the difference. */
  #findDefaultUs(span: Span): number {
    const wantedUs = Math.max(span.startUs, span.endUs - this.#findOffsetUs(span));
    const keyframeUs = span.leader.fragments.find(wantedUs + span.stepUs / 10)?.startUs ?? wantedUs;
    const maxSnapUs = this.#mediaItem.live ? 1_000_000 : span.stepUs;
    return keyframeUs >= span.startUs && Math.abs(wantedUs - keyframeUs) <= maxSnapUs ? keyframeUs : wantedUs;
  }
}
