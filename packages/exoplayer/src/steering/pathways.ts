import type { Clock } from '@exoweb/common';

const PENALTY_MS: number = 300_000;

/** Chooses between the pathways that the same media can be had by, such as CDNs: by priority, but not one that failed. */
export class Pathways {
  readonly #clock: Clock;
  readonly #penaltyEndsMs: Map<string, number> = new Map();
  #priority: readonly string[];

  /** `priority` holds until it is replaced. The best is first. */
  constructor(priority: readonly string[], clock: Clock) {
    this.#priority = priority;
    this.#clock = clock;
  }

  /** Replaces the priority. A pathway that it leaves out is used only for media that none of the others has. */
  prioritize(priority: readonly string[]): void {
    this.#priority = priority;
  }

  /** Leaves a pathway for five minutes. */
  penalize(id: string): void {
    const nowMs = this.#clock.nowMs();
    for (const [other, endMs] of this.#penaltyEndsMs) if (endMs <= nowMs) this.#penaltyEndsMs.delete(other);
    this.#penaltyEndsMs.set(id, nowMs + PENALTY_MS);
  }

  /** Those of `ids` that may be used now, the best first. */
  getUsable(ids: readonly string[]): string[] {
    const nowMs = this.#clock.nowMs();
    return this.#rank(ids).filter((id) => (this.#penaltyEndsMs.get(id) ?? nowMs) <= nowMs);
  }

  /** The best of `ids`, which must not be empty. If all have failed, it is the one that did so longest ago. */
  choose(ids: readonly string[]): string {
    const endMs = (id: string): number => this.#penaltyEndsMs.get(id)!;
    return this.getUsable(ids)[0] ?? this.#rank(ids).reduce((best, id) => (endMs(id) < endMs(best) ? id : best));
  }

  #rank(ids: readonly string[]): readonly string[] {
    const available = new Set(ids);
    const listed = this.#priority.filter((id) => available.has(id));
    return listed.length > 0 ? listed : ids;
  }
}
