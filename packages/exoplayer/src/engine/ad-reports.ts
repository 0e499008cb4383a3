import { PlaybackError, type AdId, type PlayerSettings } from '@exoweb/common';
import type { AdReport } from '../ads/ad-report';
import type { Playlist } from '../playlist/playlist';
import { adAt } from './ad-breaks';
import type { Navigator } from './navigator';
import type { PeriodQueue } from './period-queue';
import type { Pipeline } from './pipeline';
import type { QueuedPeriod } from './queued-period';
import type { RendererSet } from './renderer-set';

/** What AdReports watches and moves. */
export interface AdReportsParts {
  readonly playlist: Playlist;
  readonly queue: PeriodQueue;
  readonly renderers: RendererSet;
  readonly pipeline: Pipeline;
  readonly navigator: Navigator;
  readonly loop: { readonly playWhenReady: boolean; readonly settings: PlayerSettings };
}

/** Tells ads' periods what happens to them, and has playback follow their sources' answers at once. */
export class AdReports {
  readonly #parts: AdReportsParts;
  readonly #failed: WeakSet<QueuedPeriod> = new WeakSet();
  #completed: QueuedPeriod | undefined;

  constructor(parts: AdReportsParts) {
    this.#parts = parts;
  }

  /** Tells the playing period, be it content or an ad, how playback goes. */
  reportProgress(): void {
    const { queue, pipeline, loop } = this.#parts;
    queue.playing?.period?.report?.({
      type: 'progress',
      positionUs: pipeline.periodPositionUs!,
      isPlaying: pipeline.isRunning,
      playWhenReady: loop.playWhenReady,
      isMuted: loop.settings.muted || loop.settings.volume === 0,
    });
  }

  /** Passes on what the app has done to an ad, if that is still the one that is playing. */
  act(type: 'skip' | 'click', { groupId, indexInGroup }: AdId): void {
    const { playing } = this.#parts.queue;
    const ad = this.#parts.navigator.anchor?.ad;
    if (!playing || ad?.groupId !== groupId || ad.indexInGroup !== indexInGroup) return;
    this.reportProgress();
    this.#send(playing, { type });
  }

  /** Says, once, that the playing ad has reached its end. */
  complete(playing: QueuedPeriod): void {
    if (this.#completed === playing) return;
    this.#completed = playing;
    this.#send(playing, { type: 'complete' });
  }

  /** Reports the errors of ads that are still queued, so that playback need never reach them. */
  reportQueuedErrors(): void {
    const { queue } = this.#parts;
    const period = queue.loading;
    const error = period?.id.ad && period !== queue.playing && period.ownError;
    if (!error || this.#failed.has(period)) return;
    this.#failed.add(period);
    this.#send(period, { type: 'error', error });
  }

  /** Tries to carry playback past something that a pass has thrown. Returns false unless it has been put down to an ad. */
  recover(thrown: unknown): boolean {
    const { queue, renderers, pipeline } = this.#parts;
    const { playing } = queue;
    const error = PlaybackError.from(thrown);
    const reading = renderers.failedIn;
    // A decoder may still be at work on an ad that has been read. A fault that is the content's will come again.
    const period = reading?.id.ad ? reading : playing;
    const isAds = reading ? !error.code.endsWith('-output-failed') : thrown === playing?.ownError;
    if (!isAds || !period?.id.ad) return false;
    if (reading) {
      pipeline.setRunning(false);
      renderers.resetFailed();
    }
    if (!this.#send(period, { type: 'error', error })) return false;
    if (reading && queue.playing === playing && !playing?.isAbandoned) pipeline.restart();
    return true;
  }

  /** Returns whether the source has answered by giving the ad up. */
  #send(period: QueuedPeriod, report: AdReport): boolean {
    const { playlist, queue, navigator } = this.#parts;
    period.period?.report?.(report);
    navigator.refreshTimeline();
    const state = adAt(playlist.timeline, period.place.ad)?.state;
    const isGivenUp = state === (report.type === 'skip' ? 'skipped' : report.type);
    // An ad in the stream plays whatever its state, so it may have been marked so on an earlier pass through it.
    if (isGivenUp && period === queue.playing) navigator.leaveAd(navigator.positionMs);
    return period.isAbandoned || !queue.periods.includes(period);
  }
}
