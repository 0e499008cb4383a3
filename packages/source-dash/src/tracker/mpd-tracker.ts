import { PlaybackError, type MediaItem, type WindowOptions } from '@exoweb/common';
import { describeUri } from '@exoweb/datasource';
import type { ChunkServices } from '@exoweb/exoplayer/streaming';
import { ServiceLocations } from '../locations/service-locations';
import type { Mpd } from '../mpd/model';
import type { Stretch } from './listing';
import { LiveEdge } from './live-edge';
import { MpdLoader, type LoadedMpd } from './mpd-loader';
import { findAvailabilityEndUs, PeriodList } from './period-list';
import { RefreshPlan } from './refresh-plan';
import { ServerClock } from './server-clock';
import type { Presentation, TrackedPeriod } from './tracked-period';
import { findLivePlace, findLiveStretch, findStaticStartUs, type LivePlace } from './window';

/** How often a live window is described anew between refreshes. */
const SLIDE_MS: number = 1000;
/** How often to look whether a stream that has not begun has. */
const WAITING_MS: number = 250;
const MIN_DEPTH_STEPS: number = 3;
/** A larger change of availabilityStartTime is an encoder that has started again. */
const MAX_START_CORRECTION_US: number = 1_000_000;

/** What an MpdTracker follows, and whom it tells. */
export interface MpdTrackerOptions {
  readonly services: ChunkServices;
  readonly signal: AbortSignal;
  readonly getMediaItem: () => MediaItem;
  readonly onWindow: (window: WindowOptions) => void;
}

/** Follows an MPD: loads it, keeps it fresh, and describes the window as time passes. */
export class MpdTracker implements Presentation {
  readonly periods: PeriodList = new PeriodList(this);
  readonly baseUrls: ServiceLocations;
  isLive: boolean = false;
  error: PlaybackError | undefined;
  readonly #options: MpdTrackerOptions;
  readonly #loader: MpdLoader;
  readonly #clock: ServerClock;
  readonly #plan: RefreshPlan = new RefreshPlan();
  readonly #listeners: Set<() => void> = new Set();
  #edge: LiveEdge;
  #mpd: Mpd | undefined;
  /** The availabilityStartTime of the last dynamic copy. */
  #originUs: number | undefined;
  /** The live window as it was last published. */
  #window: Stretch | undefined;
  #wake: (() => void) | undefined;

  constructor(options: MpdTrackerOptions) {
    const { services, signal } = options;
    const { uri, data } = options.getMediaItem();
    this.#options = options;
    this.baseUrls = new ServiceLocations(services, signal);
    this.#loader = new MpdLoader({ uri, data }, services, this.baseUrls, signal);
    this.#clock = new ServerClock(services, signal);
    this.#edge = new LiveEdge(services.warn);
    signal.addEventListener('abort', () => this.#wake?.());
  }

  get nowUs(): number {
    return this.#clockUs - this.#edge.shiftUs;
  }

  /** Some manifests state less than a segment, in which nothing could ever be played. */
  get timeShiftBufferDepthUs(): number | undefined {
    const depthUs = this.#mpd?.timeShiftBufferDepthUs;
    return depthUs === undefined ? undefined : Math.max(depthUs, MIN_DEPTH_STEPS * this.#edge.stepUs);
  }

  get #clockUs(): number {
    return Math.round(this.#clock.unixTimeMs * 1000) - (this.#originUs ?? 0);
  }

  /** Resolves when the presentation can change no more. Rejects if it cannot give a first window. */
  async run(): Promise<void> {
    const { services, signal } = this.#options;
    const loaded = await this.#loader.load();
    await Promise.all([this.baseUrls.steerBy(loaded.manifest.contentSteering), this.#setClock(loaded)]);
    signal.throwIfAborted();
    this.#accept(loaded);
    this.#announce();
    let cancelSlide: (() => void) | undefined;
    const slideLater = (): void => {
      cancelSlide = services.clock.schedule(this.#window ? SLIDE_MS : WAITING_MS, () => {
        slideLater();
        this.#slide();
      });
    };
    slideLater();
    try {
      while (this.isLive) {
        if (this.error && !this.#window) throw this.error;
        const waitMs = this.#clock.hasJumped ? 0 : this.#findDueMs() - services.clock.nowMs();
        await (waitMs > 0 ? this.#sleep(waitMs) : this.#refresh());
        signal.throwIfAborted();
      }
    } finally {
      cancelSlide?.();
    }
  }

  listen(onChange: () => void): () => void {
    const listener = (): void => onChange();
    this.#listeners.add(listener);
    return (): void => void this.#listeners.delete(listener);
  }

  onExhausted(): void {
    this.#wake?.();
    // The error is due now, and the player is in the middle of a call to the period.
    if (this.error) void Promise.resolve().then(() => this.#notify());
  }

  onManifestEvent(data: Uint8Array, timeUs: number): void {
    if (!this.isLive) return;
    this.#plan.onExpiry(this.#mpd!, data, timeUs);
    this.#wake?.();
  }

  /** Where to go on from after falling out of the window, on the scale of `Period.startUs`. */
  findRejoinUs(): number {
    const window = this.isLive ? this.#findWindow() : undefined;
    if (!window) return this.periods.listed[0] ? findStaticStartUs(this.periods.listed[0]) : 0;
    // The oldest segments are about to go, and playback that rejoined there would fall out again.
    const safeUs = Math.min(window.startUs + this.#edge.stepUs, Math.round((window.startUs + window.endUs) / 2));
    return Math.max(this.#findPlace(window).defaultUs, safeUs);
  }

  /** Sends playback from a period to the default position. */
  leave(tracked: TrackedPeriod): void {
    const { uid } = tracked;
    // The player is in the middle of a call to the period.
    void Promise.resolve().then(() => {
      if (tracked.uid !== uid) return;
      this.periods.renew(tracked);
      this.publish();
    });
  }

  /** Describes the window as it is now, if there is one. */
  publish(): void {
    const [first, last] = [this.periods.listed[0], this.periods.listed.at(-1)];
    if (!first || !last || this.#options.signal.aborted) return;
    if (!this.isLive) {
      const endUs = last.period.startUs + (last.endUs ?? Infinity);
      // What had expired of a live stream when it ended does not come back.
      const expiredUs = this.#mpd!.isDynamic ? endUs - (this.timeShiftBufferDepthUs ?? Infinity) : -Infinity;
      this.#publish({ startUs: Math.max(findStaticStartUs(first), expiredUs), endUs }, {});
      return;
    }
    const window = (this.#window = this.#findWindow());
    if (!window) return;
    const { defaultUs, live } = this.#findPlace(window);
    const deviceMs = this.#options.services.clock.unixTimeMs();
    this.#publish(window, {
      isDynamic: true,
      live,
      defaultPositionUs: defaultUs - window.startUs,
      clockOffsetMs: Math.round(this.#clock.unixTimeMs - this.#edge.shiftUs / 1000 - deviceMs) || 0,
    });
  }

  #publish({ startUs, endUs }: Stretch, details: Partial<WindowOptions>): void {
    const periods = this.periods.trim(startUs);
    this.#options.onWindow({
      mediaItem: this.#options.getMediaItem(),
      isSeekable: true,
      periods: periods.map(({ uid, period, spanUs }) => ({ uid, id: period.id, durationUs: spanUs })),
      positionInFirstPeriodUs: startUs - periods[0]!.period.startUs,
      durationUs: endUs < Infinity ? Math.max(0, endUs - startUs) : undefined,
      startUnixTimeMs: this.#originUs === undefined ? undefined : (this.#originUs + startUs) / 1000,
      ...details,
    });
  }

  #findWindow(): Stretch | undefined {
    const { listed } = this.periods;
    const window = findLiveStretch(listed, this.timeShiftBufferDepthUs);
    if (window || !this.#window || !listed[0]) return window;
    // Everything has expired, so the window stays where the media ended.
    const endUs = Math.max(this.#window.endUs, listed[0].period.startUs);
    return { startUs: endUs, endUs };
  }

  #findPlace(window: Stretch): LivePlace {
    const asked = this.#options.getMediaItem().live;
    const { nowUs, periods } = this;
    return findLivePlace({ mpd: this.#mpd!, edge: this.#edge, periods: periods.all, window, nowUs, asked });
  }

  #findDueMs(): number {
    const { nowUs, periods } = this;
    const edge = this.#edge;
    const last = periods.all.at(-1);
    const isAtEnd = last?.endUs !== undefined && last.nowUs >= last.endUs;
    const isExhausted = isAtEnd || (!this.#window && nowUs > 0) || periods.all.some((tracked) => tracked.isExhausted);
    return this.#plan.findDueMs(this.#mpd!, edge, this.#options.services.clock.nowMs() - nowUs / 1000, isExhausted);
  }

  /** Ends early if the plan may have changed. */
  #sleep(delayMs: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        cancel();
        this.#wake = undefined;
        resolve();
      };
      const cancel = this.#options.services.clock.schedule(Math.min(Math.ceil(delayMs), 2 ** 30), wake);
      this.#wake = wake;
    });
  }

  #slide(): void {
    if (!this.isLive) return;
    this.#checkEnd();
    if (this.isLive) this.publish();
    else this.#announce();
    this.#wake?.();
  }

  async #refresh(): Promise<void> {
    const { services, signal } = this.#options;
    try {
      const loaded = await this.#loader.reload(this.#mpd!);
      await this.#setClock(loaded);
      signal.throwIfAborted();
      this.#accept(loaded);
      void this.baseUrls.steerBy(this.#mpd!.contentSteering);
    } catch (thrown) {
      signal.throwIfAborted();
      const error = PlaybackError.from(thrown);
      if (!this.error) services.warn(error);
      this.error = error;
      this.#plan.onLoad(this.#mpd!, services.clock.nowMs(), true);
      this.#clock.acceptJump();
    }
    this.#announce();
  }

  /** Waits for a time server only if the clock is in doubt, or has to be exact. */
  async #setClock(loaded: LoadedMpd): Promise<void> {
    const { isDynamic, periods } = loaded.manifest;
    if (!isDynamic || !this.#clock.isDue) return;
    const isEarly = periods.at(-1)?.adaptationSets.some((set) => set.representations[0]!.availabilityTimeOffsetUs > 0);
    const isRoutine = this.#mpd !== undefined && !this.#clock.isInDoubt;
    const mayGoOn = isRoutine || (!isEarly && this.#clock.isConfirmedBy(loaded));
    const setting = this.#clock.synchronize(loaded);
    if (mayGoOn) void setting.then(() => this.isLive && this.#announce());
    else await setting;
  }

  #accept({ manifest, requestedMs, receivedMs, ageMs }: LoadedMpd): void {
    const { services } = this.#options;
    const held = this.#mpd;
    const isOld = (manifest.publishTimeUs ?? Infinity) < (held?.publishTimeUs ?? -Infinity) && manifest.isDynamic;
    const mpd = (this.#mpd = isOld ? held! : manifest);
    const { uri } = mpd;
    this.#plan.onLoad(mpd, requestedMs, isOld);
    this.isLive = mpd.isDynamic;
    this.error = undefined;
    if (mpd.isDynamic) {
      const originUs = mpd.availabilityStartTimeUs ?? 0;
      if (Math.abs(originUs - (this.#originUs ?? originUs)) > MAX_START_CORRECTION_US) {
        this.periods.clear();
        this.#edge = new LiveEdge(services.warn);
      }
      this.#originUs = originUs;
      const heldMs = services.clock.nowMs() - receivedMs + ageMs;
      this.#edge.update(mpd, this.#clockUs - Math.round(heldMs * 1000), receivedMs);
    }
    this.periods.update(mpd, this.nowUs - this.#edge.lagUs - 2 * this.#edge.stepUs);
    this.#checkEnd();
    const isEmpty = this.periods.all.length === 0;
    if (isEmpty && (!this.isLive || mpd.minimumUpdatePeriodUs === undefined)) {
      throw new PlaybackError('manifest-unsupported', `${describeUri(uri)} lists no media that can be played`, { uri });
    }
    if (this.isLive && this.#edge.isStalled) {
      const fault = `has listed no new segment for ${Math.round(this.#edge.stillUs / 1000)} ms`;
      this.error = new PlaybackError('live-stalled', `${describeUri(uri)} ${fault}`, { uri });
    }
  }

  /** A dynamic presentation is over once its end has passed, unless a refresh may yet put that off. */
  #checkEnd(): void {
    const mpd = this.#mpd!;
    const last = this.periods.all.at(-1);
    if (!this.isLive || last?.endUs === undefined || last.nowUs < last.endUs + this.#edge.stepUs) return;
    const isSettled = mpd.minimumUpdatePeriodUs === undefined || this.nowUs >= findAvailabilityEndUs(mpd);
    if (isSettled || (mpd.durationUs !== undefined && this.#edge.isStalled)) this.isLive = false;
  }

  #announce(): void {
    for (const tracked of this.periods.all) tracked.isExhausted = false;
    this.publish();
    this.#notify();
  }

  #notify(): void {
    for (const listener of [...this.#listeners]) listener();
  }
}
