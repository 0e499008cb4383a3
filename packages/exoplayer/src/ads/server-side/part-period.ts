import { PlaybackError, type MediaMetadata, type SeekParameters, type TrackGroup } from '@exoweb/common';
import type {
  LoadingInfo,
  MediaPeriod,
  SelectedStreams,
  SharedStreams,
  StreamRequest,
} from '../../source/media-period';
import type { MediaPeriodId } from '../../source/media-source';
import type { AdReport } from '../ad-report';
import type { AdPiece, PeriodLayout } from './period-layout';
import type { SharedPeriod } from './shared-period';

/** What a part needs of its source. */
export interface PartHost {
  getLayout(): PeriodLayout | undefined;
  /** Finds the period that the part plays from `sampleUs`, and adds the part to it. */
  join(part: PartPeriod, sampleUs: number, onUpdate: () => void): SharedPeriod<PartPeriod>;
  onAdReport(piece: AdPiece, report: AdReport): void;
}

/** An ad, or the content between two breaks: a view of part of a SharedPeriod, with a time of its own. */
export class PartPeriod implements MediaPeriod {
  readonly id: MediaPeriodId;
  readonly #host: PartHost;
  #whole: SharedPeriod<PartPeriod> | undefined;
  #layout: PeriodLayout;
  #piece: AdPiece | undefined;
  /** Sample time less the part's own. It is settled once the part has streams. */
  #lagUs: number = 0;
  #hasStreams: boolean = false;
  #isPlaying: boolean = false;
  #contentEndUs: number | undefined;
  /** Where playback came into the part, or was last sought to. */
  #entryUs: number = 0;
  #positionUs: number = 0;
  /** Whether the player has seen `shared`. If a wrapper hides it, the streams would run on with no end. */
  #isSharingSeen: boolean = false;

  constructor(id: MediaPeriodId, host: PartHost) {
    this.id = id;
    this.#host = host;
    this.#layout = host.getLayout()!;
    this.#follow();
    if (id.ad && !this.#piece) throw new Error(`the stream has no such ad in the break "${id.ad.groupId}"`);
  }

  /** Defined once the part is prepared. */
  get whole(): SharedPeriod<PartPeriod> | undefined {
    return this.#whole;
  }

  get shared(): SharedStreams | undefined {
    this.#isSharingSeen = true;
    return this.#whole && { owner: this.#whole, offsetUs: -this.#lagUs };
  }

  /** Where the part ends, in sample time. */
  get sampleEndUs(): number {
    const { breaks } = this.#follow();
    if (this.#piece) return this.#piece.endUs;
    if (this.#contentEndUs !== undefined) return this.#contentEndUs + this.#lagUs;
    // The player sets no end for a post-roll, which is where the content ends anyway.
    return breaks.find(({ startUs }) => startUs >= this.#entryUs + this.#lagUs)?.startUs ?? Infinity;
  }

  get trackGroups(): readonly TrackGroup[] | undefined {
    return this.#isFirst || this.#whole?.hasStreams ? this.#period.trackGroups : undefined;
  }

  get metadata(): MediaMetadata | undefined {
    return this.#period.metadata;
  }

  get error(): PlaybackError | undefined {
    return this.#whole?.period.error;
  }

  get bufferedPositionUs(): number {
    const { bufferedPositionUs } = this.#period;
    // Media may run past the period's stated end, and the last part has to load it for the streams to end.
    const isLoaded = bufferedPositionUs >= this.sampleEndUs && !this.#piece?.endsPeriod;
    return isLoaded ? Infinity : bufferedPositionUs - this.#lagUs;
  }

  get bufferedBytes(): number {
    return this.#isFirst ? this.#period.bufferedBytes : 0;
  }

  get isLoading(): boolean {
    return this.#period.isLoading;
  }

  prepare(positionUs: number, onUpdate: () => void): void {
    this.#startAt(positionUs);
    this.#whole = this.#host.join(this, positionUs + this.#lagUs, onUpdate);
  }

  selectTracks(requests: readonly StreamRequest[], positionUs: number): SelectedStreams {
    const whole = this.#whole!;
    const isStart = !this.#hasStreams;
    this.#hasStreams = true;
    if (!this.#isFirst) return { streams: whole.getStreams(requests), positionUs };
    if (isStart) this.#startAt(positionUs);
    const sampleUs = positionUs + this.#lagUs;
    const selected = isStart ? whole.startTracks(requests, sampleUs) : whole.selectTracks(requests, sampleUs);
    return { streams: selected.streams, positionUs: Math.max(0, selected.positionUs - this.#lagUs) };
  }

  getAdjustedSeekPositionUs(positionUs: number, parameters: SeekParameters): number {
    const { breaks } = this.#follow();
    const sampleUs = positionUs + this.#lagUs;
    const adjustedUs = this.#period.getAdjustedSeekPositionUs(sampleUs, parameters);
    const [fromUs, toUs] = [Math.min(sampleUs, adjustedUs), Math.max(sampleUs, adjustedUs)];
    const meetsBreak = breaks.some(({ startUs, endUs }) => startUs <= toUs && endUs > fromUs);
    return meetsBreak ? positionUs : adjustedUs - this.#lagUs;
  }

  seekTo(positionUs: number): number {
    this.#entryUs = this.#positionUs = Math.max(0, this.#period.seekTo(positionUs + this.#lagUs) - this.#lagUs);
    return this.#positionUs;
  }

  continueLoading(info: LoadingInfo): void {
    this.#period.continueLoading(this.#toSampleTime(info));
  }

  reevaluate(info: LoadingInfo): number | undefined {
    if (!this.#isFirst) return undefined;
    const sampleInfo = this.#toSampleTime(info);
    // The player has gone on to load what follows the cut, but pictures before it may need a few from after it.
    if (this.#whole!.period.endUs < Infinity) this.#period.continueLoading(sampleInfo);
    const jumpUs = this.#period.reevaluate?.(sampleInfo);
    return jumpUs === undefined ? undefined : jumpUs - this.#lagUs;
  }

  discardBuffer(positionUs: number, toKeyframe: boolean): void {
    this.#period.discardBuffer(positionUs + this.#lagUs, toKeyframe);
  }

  /** The streams run on past the end, so they can never have given too much. */
  setEndUs(endUs: number | undefined): boolean {
    this.#contentEndUs = endUs;
    return true;
  }

  report(report: AdReport): void {
    if (this.#hasStreams && !this.#isSharingSeen) {
      const advice = 'put sources that clip, merge, filter or decrypt inside a ServerSideAdInsertionMediaSource';
      throw new PlaybackError('ads-unsupported', `${advice}, not around it`);
    }
    if (report.type === 'progress') [this.#isPlaying, this.#positionUs] = [true, report.positionUs];
    if (this.#piece && this.#follow().findAd(this.id.ad!)) this.#host.onAdReport(this.#piece, report);
  }

  /** The ads that are new in another layout, and that playback has already passed in this part. */
  findMissedAds({ breaks }: PeriodLayout): AdPiece[] {
    const known = this.#follow();
    const passedUs = this.#isPlaying && this.#hasStreams ? this.#positionUs + this.#lagUs : -Infinity;
    return breaks.flatMap(({ id, ads }) =>
      ads.filter(
        (ad, indexInGroup) => ad.isLast && ad.endUs <= passedUs && !known.findAd({ groupId: id, indexInGroup }),
      ),
    );
  }

  /** Why the part cannot carry on under another layout, if it cannot. Queued parts the player replaces by itself. */
  findConflict(layout: PeriodLayout): string | undefined {
    const { ad } = this.id;
    if (!this.#hasStreams || !(ad ? this.#isPlaying : this.#isFirst)) return undefined;
    if (ad && layout.findAd(ad)?.startUs !== this.#lagUs)
      return `the ad that is playing, in the break "${ad.groupId}", cannot be moved or removed`;
    const sampleUs = this.#lagUs + (ad ? 0 : this.#positionUs);
    const lagUs = ad ? this.#follow().getLagUs(sampleUs) : this.#lagUs;
    if (layout.getLagUs(sampleUs) !== lagUs)
      return 'breaks that lie behind the position cannot be added, removed or changed in length';
    const entryUs = this.#entryUs;
    if (!ad && this.#positionUs !== entryUs && layout.toSampleUs(entryUs) !== entryUs + lagUs)
      return 'a break cannot be added over the place from which the content has been playing';
    return undefined;
  }

  get #period(): MediaPeriod {
    return this.#whole!.period;
  }

  get #isFirst(): boolean {
    return this.#whole?.parts[0] === this;
  }

  /** Takes up the latest layout. A period or an ad that has gone keeps its last, until the player lets go of it. */
  #follow(): PeriodLayout {
    this.#layout = this.#host.getLayout() ?? this.#layout;
    if (this.id.ad) this.#piece = this.#layout.findAd(this.id.ad) ?? this.#piece;
    return this.#layout;
  }

  #startAt(positionUs: number): void {
    const layout = this.#follow();
    this.#lagUs = this.#piece?.startUs ?? layout.toSampleUs(positionUs) - positionUs;
    this.#entryUs = this.#positionUs = positionUs;
  }

  #toSampleTime(info: LoadingInfo): LoadingInfo {
    return { ...info, positionUs: info.positionUs + this.#lagUs };
  }
}
