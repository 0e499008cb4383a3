import type { Clock } from '@exoweb/common';
import type { MediaPeriodId, MediaSource } from '../source/media-source';
import { BreakMediaPeriod } from './break-media-period';
import { ContentPart, type SharedContent } from './content-part';

/** How long content that nothing reads is kept while no ad is loading or playing. */
const SPARE_MS: number = 1000;

/** What ContentPeriods needs to know of its owner. */
export interface ContentPeriodsOptions {
  readonly source: MediaSource;
  readonly clock: Clock;
  /** Whether samples are withheld, because there may yet be a pre-roll. */
  readonly isHeld: () => boolean;
  readonly hasAdPeriods: () => boolean;
}

/** The content between two breaks, read from a period that outlasts it. */
export class ContentPeriod extends BreakMediaPeriod<ContentPart> {
  readonly #isHeld: () => boolean;

  constructor(part: ContentPart, isHeld: () => boolean) {
    super(part, part.id);
    this.#isHeld = isHeld;
  }

  override setEndUs(endUs: number = Infinity): boolean {
    const part = this.content;
    const hasSamples = !part.isRetired || endUs <= part.endUs;
    part.endUs = endUs;
    return super.setEndUs(endUs) && hasSamples;
  }

  protected override canRead(isSparse: boolean): boolean {
    return !this.#isHeld() && this.content.canRead(isSparse);
  }
}

/** Makes the periods of content for one preparation, so that going on after a break loads nothing a second time. */
export class ContentPeriods {
  readonly #options: ContentPeriodsOptions;
  readonly #shared: Set<SharedContent> = new Set();
  #cancelSweep: (() => void) | undefined;

  constructor(options: ContentPeriodsOptions) {
    this.#options = options;
  }

  create(id: MediaPeriodId): ContentPeriod {
    const part = new ContentPart(id, (joining, positionUs) => this.#join(joining, positionUs));
    return new ContentPeriod(part, this.#options.isHeld);
  }

  release({ content: part }: ContentPeriod): void {
    for (const shared of this.#shared) {
      if (!shared.parts.includes(part)) continue;
      shared.parts.splice(shared.parts.indexOf(part), 1);
      if (shared.reader === part) shared.reader = undefined;
      if (shared.parts.length === 0) this.#sweep(shared);
    }
    this.sweepLater();
  }

  /** Frees unread content soon, unless it is waiting behind an ad. The player may be about to ask for it again. */
  sweepLater(): void {
    const { clock, hasAdPeriods } = this.#options;
    this.#cancelSweep?.();
    this.#cancelSweep = clock.schedule(SPARE_MS, () => hasAdPeriods() || this.#sweep());
  }

  releaseAll(): void {
    this.#cancelSweep?.();
    for (const { period } of this.#shared) this.#options.source.releasePeriod(period);
    this.#shared.clear();
  }

  #sweep(spared?: SharedContent): void {
    for (const shared of this.#shared) {
      if (shared.parts.length > 0 || shared === spared) continue;
      this.#shared.delete(shared);
      this.#options.source.releasePeriod(shared.period);
    }
  }

  #join(part: ContentPart, positionUs: number): SharedContent {
    const { id } = part;
    const known = [...this.#shared].find(({ periodUid, period, parts, streams }) => {
      const last = parts.at(-1);
      if (periodUid !== id.periodUid) return false;
      if (!last) return !period.error;
      // Content that a break stands in for is not worth loading through.
      const isNear = streams !== undefined && positionUs <= period.bufferedPositionUs;
      return isNear && last.id.windowSequenceNumber === id.windowSequenceNumber;
    });
    const shared = known ?? { periodUid: id.periodUid, period: this.#options.source.createPeriod(id), parts: [] };
    shared.parts.push(part);
    this.#shared.add(shared);
    if (!known) shared.period.prepare(positionUs, () => shared.parts.at(-1)?.onUpdate?.());
    return shared;
  }
}
