import type { Broadcast } from './broadcast';
import { wholeReply, type LiveReply } from './live-reply';
import type { Offer } from './offer';
import type { Rendition } from './rendition';

/** What the MPD of a live stream says. */
export interface DashOptions {
  /** `$Number$` with a fixed duration, which is the default, or `$Time$` with a SegmentTimeline. */
  readonly addressing?: 'number' | 'timeline';
  /** How it tells the time: `http-iso` by default. */
  readonly utcTiming?: 'http-iso' | 'http-xsdate' | 'http-head' | 'direct' | 'none';
  /** How far the server's dates are ahead of those of the stream's clock, which stands for the device's. */
  readonly serverClockAheadMs?: number;
  /** Starts a period at each multiple of this, a whole number of segments. The media runs on through them. */
  readonly periodMs?: number;
  /** Its `minimumUpdatePeriod`: a segment by default. */
  readonly updateMs?: number;
  /** Its `suggestedPresentationDelay`, or if there are parts, its target latency. Three segments, or a second. */
  readonly delayMs?: number;
  /** Adds an event of the scheme `urn:exoweb:test`, with the id n, at each multiple n of `everyMs`. */
  readonly events?: { readonly everyMs: number; readonly durationMs: number };
  /** Makes it static once it has ended. By default it gains a duration and stays dynamic. */
  readonly endsAsStatic?: boolean;
}

/** The segments from one number up to another. */
interface Span {
  readonly first: number;
  readonly end: number;
}

/** Writes the MPD of a broadcast as it stands now. With parts, it offers each segment while that is being made. */
export class DashManifest {
  readonly #broadcast: Broadcast;
  readonly #offer: Offer;
  readonly #options: DashOptions;
  readonly #periodSegments: number;

  constructor(broadcast: Broadcast, offer: Offer, options: DashOptions = {}) {
    const { periodMs } = options;
    if (periodMs && periodMs % broadcast.segmentMs !== 0) throw new RangeError('segmentMs must divide periodMs');
    this.#broadcast = broadcast;
    this.#offer = offer;
    this.#options = options;
    this.#periodSegments = periodMs ? periodMs / broadcast.segmentMs : Number.MAX_SAFE_INTEGER;
  }

  /** The answer of the time server. */
  time(): LiveReply {
    return this.#reply(this.#dateOf(this.#broadcast.nowMs), 'text/plain');
  }

  /** The MPD, which names `timeUrl` as its time server. */
  manifest(timeUrl: string): LiveReply {
    const lines = [
      '<?xml version="1.0" encoding="utf-8"?>',
      `<MPD xmlns="urn:mpeg:dash:schema:mpd:2011" ${this.#attributes().join(' ')}>`,
      ...this.#service(),
      ...this.#periods(),
      ...this.#utcTiming(timeUrl),
      '</MPD>',
    ];
    return this.#reply(lines.join('\n'), 'application/dash+xml');
  }

  #attributes(): string[] {
    const { segmentMs, partMs, baseSegment, segmentCount, hasEnded, nowMs } = this.#broadcast;
    const { updateMs = segmentMs, delayMs = 3 * segmentMs, endsAsStatic } = this.#options;
    const { windowSegments } = this.#offer;
    const common = [
      'profiles="urn:mpeg:dash:profile:isoff-live:2011"',
      `minBufferTime="${durationOf(partMs)}" maxSegmentDuration="${durationOf(segmentMs)}"`,
      hasEnded
        ? `mediaPresentationDuration="${durationOf((segmentCount - baseSegment) * segmentMs)}"`
        : `minimumUpdatePeriod="${durationOf(updateMs)}"`,
    ];
    if (hasEnded && endsAsStatic) return ['type="static"', ...common];
    return [
      'type="dynamic"',
      ...common,
      `availabilityStartTime="${this.#dateOf(baseSegment * segmentMs)}" publishTime="${this.#dateOf(nowMs)}"`,
      ...(windowSegments < Infinity ? [`timeShiftBufferDepth="${durationOf(windowSegments * segmentMs)}"`] : []),
      ...(partMs === segmentMs ? [`suggestedPresentationDelay="${durationOf(delayMs)}"`] : []),
    ];
  }

  #service(): string[] {
    if (this.#broadcast.partsPerSegment === 1) return [];
    const { delayMs = 1000 } = this.#options;
    const latency = `<Latency target="${delayMs}" min="${Math.round(delayMs / 2)}" max="${delayMs * 3}"/>`;
    return [`<ServiceDescription id="0">${latency}<PlaybackRate min="0.95" max="1.05"/></ServiceDescription>`];
  }

  #periods(): string[] {
    const { listedPartCount, partsPerSegment, finalPartCount, baseSegment, segmentMs } = this.#broadcast;
    const { addressing, updateMs = segmentMs } = this.#options;
    const size = this.#periodSegments;
    const begun = Math.ceil(listedPartCount / partsPerSegment);
    const first = Math.max(baseSegment, Math.floor(listedPartCount / partsPerSegment) - this.#offer.windowSegments);
    // A template promises segments until the next update, so it must know of their periods.
    const promised = Math.min(begun + 1 + Math.ceil(updateMs / segmentMs), finalPartCount / partsPerSegment);
    const end = addressing === 'timeline' ? begun : promised;
    const lines: string[] = [];
    for (let id = Math.floor(first / size); id * size < Math.max(end, 1); id++) {
      const start = Math.max(baseSegment, id * size);
      const listed = { first: Math.max(first, start), end: Math.min(end, (id + 1) * size) };
      const { variants, sound } = this.#offer;
      const sets = [variants.map(({ rendition }) => rendition), ...(sound ? [[sound]] : [])];
      lines.push(
        `<Period id="${id}" start="${durationOf((start - baseSegment) * segmentMs)}">`,
        ...this.#events(start, listed),
        ...sets.flatMap((renditions, index) => this.#adaptationSet(index, renditions, start, listed)),
        '</Period>',
      );
    }
    return lines;
  }

  #adaptationSet(id: number, renditions: readonly Rendition[], start: number, listed: Span): string[] {
    const { kind } = renditions[0]!.loops[0];
    return [
      `<AdaptationSet id="${id}" contentType="${kind}" mimeType="${kind}/mp4" segmentAlignment="true" startWithSAP="1">`,
      ...renditions.flatMap((rendition) => {
        const { codec, width, height, timescale } = rendition.loops[0];
        const shape = kind === 'video' ? `width="${width}" height="${height}"` : `audioSamplingRate="${timescale}"`;
        const bandwidth = this.#offer.bitsPerSecondOf(rendition);
        return [
          `<Representation id="${rendition.name}" bandwidth="${bandwidth}" codecs="${codec}" ${shape}>`,
          this.#template(rendition, start, listed),
          '</Representation>',
        ];
      }),
      '</AdaptationSet>',
    ];
  }

  #template(rendition: Rendition, start: number, listed: Span): string {
    const { segmentMs, partMs } = this.#broadcast;
    const { timescale } = rendition.loops[0];
    const offset = Math.round(((start * segmentMs + this.#broadcast.timestampOffsetMsOf(start)) * timescale) / 1000);
    const early = ` availabilityTimeOffset="${(segmentMs - partMs) / 1000}" availabilityTimeComplete="false"`;
    const head = `<SegmentTemplate timescale="${timescale}" presentationTimeOffset="${offset}"${partMs < segmentMs ? early : ''} initialization="$RepresentationID$-init.mp4"`;
    if (this.#options.addressing !== 'timeline') {
      const duration = (segmentMs * timescale) / 1000;
      return `${head} media="$RepresentationID$-$Number$.m4s" startNumber="${start}" duration="${duration}"/>`;
    }
    const entries = rendition.runsOf(listed.first, listed.end).map(({ duration, count }, index) => {
      const time = index === 0 ? `t="${rendition.timeOf(listed.first)}" ` : '';
      return `<S ${time}d="${duration}"${count > 1 ? ` r="${count - 1}"` : ''}/>`;
    });
    const timeline = `<SegmentTimeline>${entries.join('')}</SegmentTimeline>`;
    return `${head} media="$RepresentationID$-t$Time$.m4s">${timeline}</SegmentTemplate>`;
  }

  #events(start: number, { first, end }: Span): string[] {
    if (!this.#options.events) return [];
    const { everyMs, durationMs } = this.#options.events;
    const { segmentMs } = this.#broadcast;
    const fromMs = Math.max(start * segmentMs, first * segmentMs - durationMs);
    const lines = ['<EventStream schemeIdUri="urn:exoweb:test" value="live" timescale="1000">'];
    for (let n = Math.ceil(fromMs / everyMs); n * everyMs < end * segmentMs; n++) {
      const times = `presentationTime="${n * everyMs - start * segmentMs}" duration="${durationMs}"`;
      lines.push(`<Event id="${n}" ${times}>event ${n}</Event>`);
    }
    return [...lines, '</EventStream>'];
  }

  #utcTiming(timeUrl: string): string[] {
    const { utcTiming = 'http-iso' } = this.#options;
    if (utcTiming === 'none') return [];
    const value = utcTiming === 'direct' ? this.#dateOf(this.#broadcast.nowMs) : timeUrl;
    return [`<UTCTiming schemeIdUri="urn:mpeg:dash:utc:${utcTiming}:2014" value="${value}"/>`];
  }

  #reply(text: string, contentType: string): LiveReply {
    const reply = wholeReply(Buffer.from(text), contentType, undefined);
    const date = new Date(this.#dateOf(this.#broadcast.nowMs)).toUTCString();
    return { ...reply, headers: { ...reply.headers, date } };
  }

  #dateOf(timeMs: number): string {
    return new Date(this.#broadcast.startUnixTimeMs + (this.#options.serverClockAheadMs ?? 0) + timeMs).toISOString();
  }
}

function durationOf(durationMs: number): string {
  return `PT${durationMs / 1000}S`;
}
