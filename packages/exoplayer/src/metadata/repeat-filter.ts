import type { EventMessageEntry, MetadataEntry } from '@exoweb/common';

/** Segments may round one event's time differently. */
const ROUNDING_US: number = 2000;
const MAX_REMEMBERED: number = 64;

/** Drops what a stream says again: an event in each segment that it spans, or a title after a reconnection. */
export class RepeatFilter {
  #events: { readonly message: EventMessageEntry; readonly untilUs: number }[] = [];
  #icyText: string | undefined;

  /** The entries that are new. Calls must be in order of time. */
  filter(timeUs: number, entries: readonly MetadataEntry[]): MetadataEntry[] {
    let isRepeat = false;
    // What an event message wraps follows it, and shares its fate.
    return entries.filter((entry) => {
      if (entry.type === 'emsg') isRepeat = this.#isRepeat(timeUs, entry);
      if (entry.type === 'icy') [isRepeat, this.#icyText] = [entry.text === this.#icyText, entry.text];
      return !isRepeat;
    });
  }

  /** An id alone does not tell, as many packagers give every event the same one. */
  #isRepeat(timeUs: number, message: EventMessageEntry): boolean {
    this.#events = this.#events.filter(({ untilUs }) => timeUs <= untilUs).slice(-MAX_REMEMBERED);
    if (this.#events.some((event) => isSame(event.message, message))) return true;
    const spanUs = Math.max(ROUNDING_US, (message.durationMs ?? 0) * 1000 - ROUNDING_US);
    this.#events.push({ message, untilUs: timeUs + spanUs });
    return false;
  }
}

function isSame(a: EventMessageEntry, b: EventMessageEntry): boolean {
  return (
    a.id === b.id &&
    a.schemeIdUri === b.schemeIdUri &&
    a.value === b.value &&
    a.data.length === b.data.length &&
    a.data.every((byte, i) => byte === b.data[i])
  );
}
