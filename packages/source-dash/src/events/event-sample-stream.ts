import type { Format } from '@exoweb/common';
import type { SampleStream, StreamRead } from '@exoweb/exoplayer';
import type { EventStream, MpdEvent } from '../mpd/model';
import type { PeriodFeed } from '../period-feed';

/** The format of the track of a period's EventStreams. */
export const EVENT_FORMAT: Format = { id: 'event-streams', type: 'metadata', codec: 'emsg' };
/** An event of a live stream is given out only this long before it is due, as a refresh may change or withdraw it. */
const LEAD_US: number = 5_000_000;
/** A track that is selected during playback starts a moment late. Its renderer drops what is too old. */
const GRACE_US: number = 1_000_000;
const UNKNOWN_DURATION: number = 0xffff_ffff;

interface Listed {
  readonly key: string;
  readonly timeUs: number;
  readonly stream: EventStream;
  readonly event: MpdEvent;
}

/** Gives each event once, as an `emsg` box. One that a refresh adds late comes out of order, which the renderer allows. */
export class EventSampleStream implements SampleStream {
  positionUs: number = 0;
  readonly #feed: PeriodFeed;
  #fromUs: number = 0;
  /** The keys of those that have been read, for as long as they are listed. */
  #given: Set<string> = new Set();
  /** The version that `#pending` was taken from. */
  #seen: readonly EventStream[] | undefined;
  /** The next is last. */
  #pending: Listed[] = [];

  constructor(feed: PeriodFeed, positionUs: number) {
    this.#feed = feed;
    this.seekTo(positionUs);
  }

  seekTo(positionUs: number): void {
    this.positionUs = positionUs;
    this.#fromUs = positionUs - GRACE_US;
    this.#given = new Set();
    this.#seen = undefined;
  }

  peek(): StreamRead {
    const { period, isLive, endUs = Infinity } = this.#feed;
    if (period.eventStreams !== this.#seen) this.#take(period.eventStreams);
    const horizonUs = isLive ? this.positionUs + LEAD_US : Infinity;
    const next = this.#pending.at(-1);
    if (!next || next.timeUs >= endUs) return horizonUs >= endUs ? 'end' : undefined;
    if (next.timeUs > horizonUs) return undefined;
    return { timeUs: next.timeUs, isKeyframe: true, data: toBox(next), format: EVENT_FORMAT };
  }

  read(): StreamRead {
    const next = this.peek();
    if (typeof next === 'object') this.#given.add(this.#pending.pop()!.key);
    return next;
  }

  skipToKeyframe(): number {
    return 0;
  }

  #take(streams: readonly EventStream[]): void {
    this.#seen = streams;
    const all = new Map(streams.flatMap(list).map((listed) => [listed.key, listed]));
    this.#given = new Set([...this.#given].filter((key) => all.has(key)));
    this.#pending = [...all.values()]
      .filter(({ key, timeUs }) => timeUs >= this.#fromUs && !this.#given.has(key))
      .sort((a, b) => a.timeUs - b.timeUs)
      .reverse();
  }
}

function list(stream: EventStream): Listed[] {
  const decoder = new TextDecoder('latin1');
  return stream.events
    .filter(({ timeUs, durationUs = 0 }) => timeUs >= 0 || timeUs + durationUs > 0)
    .map((event) => ({
      // An id alone does not tell, as many packagers give every event the same one, or none.
      key: JSON.stringify([stream.schemeIdUri, stream.value, event.id, event.timeUs, decoder.decode(event.data)]),
      // One that is under way as the period starts is due then.
      timeUs: Math.max(0, event.timeUs),
      stream,
      event,
    }));
}

/** A box of version 0, in milliseconds. Its time is that of its sample. */
function toBox({ stream, event }: Listed): Uint8Array {
  const names = new TextEncoder().encode(`${stream.schemeIdUri}\0${stream.value ?? ''}\0`);
  const fieldsAt = 12 + names.length;
  const box = new Uint8Array(fieldsAt + 16 + event.data.length);
  const view = new DataView(box.buffer);
  view.setUint32(0, box.length);
  box.set(new TextEncoder().encode('emsg'), 4);
  box.set(names, 12);
  view.setUint32(fieldsAt, 1000);
  view.setUint32(fieldsAt + 8, Math.min(Math.round((event.durationUs ?? Infinity) / 1000), UNKNOWN_DURATION));
  view.setUint32(fieldsAt + 12, event.id ?? 0);
  box.set(event.data, fieldsAt + 16);
  return box;
}
