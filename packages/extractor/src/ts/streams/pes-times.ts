/** No real frame is spread over this many PES packets that each have a time. */
const MAX_PENDING: number = 64;

/** The times of PES packets, each waiting for the first frame that starts in its packet. */
export class PesTimes {
  #pending: { readonly offset: number; readonly timeUs: number }[] = [];

  /** Notes a packet whose payload starts at `offset`. */
  add(offset: number, timeUs: number | undefined): void {
    if (timeUs !== undefined && this.#pending.push({ offset, timeUs }) > MAX_PENDING) this.#pending.shift();
  }

  /** The time for a frame that starts at `offset`, unless an earlier frame has had it. */
  take(offset: number): number | undefined {
    let timeUs: number | undefined;
    while (this.#pending.length > 0 && this.#pending[0]!.offset <= offset) timeUs = this.#pending.shift()!.timeUs;
    return timeUs;
  }

  clear(): void {
    this.#pending = [];
  }
}
