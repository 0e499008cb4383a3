import type { Clock } from '@exoweb/common';
import type { MediaSource } from '../../source/media-source';
import type { PartPeriod } from './part-period';
import { SharedPeriod } from './shared-period';

/** A jump empties the player's queue, and its next pass fills it again. A period is kept this long in between. */
const KEEP_AFTER_JUMP_MS = 100;
/** New breaks make the player drop all that follows them, and queue it again as its LoadControl sees fit. */
const KEEP_AHEAD_MS = 10_000;

interface Spare {
  readonly whole: SharedPeriod<PartPeriod>;
  readonly cancelRelease: () => void;
}

/** Opens the periods of the wrapped source, and decides which parts share one. */
export class PeriodPool {
  readonly #source: MediaSource;
  readonly #clock: Clock;
  /** In the order in which they were prepared, which is that of the player's queue. */
  readonly #parts: PartPeriod[] = [];
  /** By uid, the periods that have no parts for the moment. */
  readonly #spares: Map<string, Spare> = new Map();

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
    const { periodUid } = whole;
    if (this.#spares.has(periodUid) || !mayKeep || whole.period.error) return this.#release(whole);
    const keepMs = index > 0 ? KEEP_AHEAD_MS : KEEP_AFTER_JUMP_MS;
    const cancelRelease = this.#clock.schedule(keepMs, () => this.#release(this.#takeSpare(periodUid)!));
    this.#spares.set(periodUid, { whole, cancelRelease });
  }

  releaseSpares(): void {
    for (const periodUid of this.#spares.keys()) this.#release(this.#takeSpare(periodUid)!);
  }

  #takeSpare(periodUid: string): SharedPeriod<PartPeriod> | undefined {
    const spare = this.#spares.get(periodUid);
    this.#spares.delete(periodUid);
    spare?.cancelRelease();
    spare?.whole.cutAt(Infinity);
    return spare?.whole;
  }

  #release({ period }: SharedPeriod<PartPeriod>): void {
    this.#source.releasePeriod(period.child);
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
