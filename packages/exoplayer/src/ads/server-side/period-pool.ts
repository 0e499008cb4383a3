import type { Clock } from '@exoweb/common';
import type { MediaSource } from '../../source/media-source';
import type { PartPeriod } from './part-period';
import { SharedPeriod } from './shared-period';

/** A jump empties the player's queue, and its next pass fills it again. A period is kept this long in between. */
const SPARE_MS = 100;

/** Opens the periods of the wrapped source, and decides which parts share one. */
export class PeriodPool {
  readonly #source: MediaSource;
  readonly #clock: Clock;
  /** In the order in which they were prepared, which is that of the player's queue. */
  readonly #parts: PartPeriod[] = [];
  #spare: { readonly whole: SharedPeriod<PartPeriod>; readonly cancelRelease: () => void } | undefined;

  constructor(source: MediaSource, clock: Clock) {
    this.#source = source;
    this.#clock = clock;
  }

  get parts(): readonly PartPeriod[] {
    return this.#parts;
  }

  /** Puts a part that starts at `sampleUs` in the period of the part before, if it starts where that one ends. */
  join(part: PartPeriod, sampleUs: number, onUpdate: () => void): SharedPeriod<PartPeriod> {
    const { periodUid, windowSequenceNumber } = part.id;
    const previous = this.#parts.findLast(
      ({ id }) => id.periodUid === periodUid && id.windowSequenceNumber === windowSequenceNumber,
    );
    const before = previous?.whole;
    const readsOn = previous?.sampleEndUs === sampleUs && before!.uncut();
    if (previous && !readsOn) before!.cutAt(previous.sampleEndUs);
    const whole = readsOn ? before! : (this.#takeSpare(periodUid) ?? this.#open(part, sampleUs, onUpdate));
    whole.parts.push(part);
    this.#parts.push(part);
    return whole;
  }

  /** With `mayKeep`, a period that has no more parts is kept for a moment, with all that it has loaded. */
  leave(part: PartPeriod, mayKeep: boolean): void {
    const { whole } = part;
    if (!whole) return;
    const index = this.#parts.indexOf(part);
    this.#parts.splice(index, 1);
    whole.parts.splice(whole.parts.indexOf(part), 1);
    // The part before may have been cut short for this one's sake.
    this.#parts[index - 1]?.whole!.uncut();
    if (whole.parts.length > 0) return;
    if (this.#spare || !mayKeep || whole.period.error) return this.#source.releasePeriod(whole.period.child);
    this.#spare = { whole, cancelRelease: this.#clock.schedule(SPARE_MS, () => this.releaseSpare()) };
  }

  releaseSpare(): void {
    const whole = this.#removeSpare();
    if (whole) this.#source.releasePeriod(whole.period.child);
  }

  #removeSpare(): SharedPeriod<PartPeriod> | undefined {
    const spare = this.#spare;
    this.#spare = undefined;
    spare?.cancelRelease();
    return spare?.whole;
  }

  #takeSpare(periodUid: string): SharedPeriod<PartPeriod> | undefined {
    if (this.#spare?.whole.periodUid !== periodUid) return void this.releaseSpare();
    const whole = this.#removeSpare()!;
    whole.cutAt(Infinity);
    return whole;
  }

  #open({ id }: PartPeriod, sampleUs: number, onUpdate: () => void): SharedPeriod<PartPeriod> {
    const { periodUid, windowSequenceNumber } = id;
    const child = this.#source.createPeriod({ periodUid, windowSequenceNumber });
    try {
      child.prepare(sampleUs, onUpdate);
    } catch (error) {
      this.#source.releasePeriod(child);
      throw error;
    }
    return new SharedPeriod(id, child);
  }
}
