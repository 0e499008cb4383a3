import type { TrackType } from '@exoweb/common';
import type { DataSpec } from '@exoweb/datasource';
import type { BandwidthMeter } from '../adaptive/bandwidth-meter';
import type { RequestFacts } from '../source/chunk/chunk-source';
import { attachCmcd, type CmcdData } from './cmcd-encoding';
import type { CmcdOptions, StreamDescription } from './cmcd-options';

const STREAMING_FORMATS: Readonly<Record<StreamDescription['format'], string>> = {
  hls: 'h',
  dash: 'd',
  smooth: 's',
  other: 'o',
};
const OBJECT_TYPES: Readonly<Partial<Record<TrackType, string>>> = { video: 'v', audio: 'a', text: 'c' };

/** Adds CMCD to the requests of one playing of a source. */
export class CmcdAnnotator {
  readonly #options: CmcdOptions;
  readonly #meter: BandwidthMeter;
  readonly #description: StreamDescription | undefined;
  readonly #sessionId: string;
  /** The types of track that have made a request, and whether each has reported the stall that is under way. */
  readonly #hasReportedStall: Map<TrackType, boolean> = new Map();
  #isUrgent: boolean = true;

  /** Throws a RangeError for an id that CMCD cannot carry. */
  constructor(options: CmcdOptions, meter: BandwidthMeter, description: StreamDescription | undefined) {
    for (const name of ['sessionId', 'contentId'] as const) {
      if (!/^[ -~]{0,64}$/.test(options[name] ?? '')) {
        throw new RangeError(`cmcd.${name} must be at most 64 printable ASCII characters`);
      }
    }
    this.#options = options;
    this.#meter = meter;
    this.#description = description;
    this.#sessionId = options.sessionId ?? randomUuid();
  }

  /** Leaves alone the requests for keys, and those that are not over HTTP. */
  annotate(spec: DataSpec, facts: RequestFacts): DataSpec {
    if (facts.kind === 'key' || spec.data || !/^https?:/i.test(spec.uri)) return spec;
    if (facts.stream) this.#isUrgent = facts.stream.isBuffering;
    const isLive = this.#description?.isLive();
    const data: CmcdData = {
      sid: this.#sessionId,
      cid: this.#options.contentId,
      sf: this.#description && STREAMING_FORMATS[this.#description.format],
      st: isLive === undefined ? undefined : isLive ? 'l' : 'v',
      mtp: toHundreds(this.#meter.estimateBps / 1000),
      su: this.#isUrgent,
      ...this.#describeObject(facts),
    };
    return attachCmcd(spec, data, this.#options);
  }

  #describeObject({ kind, stream }: RequestFacts): CmcdData {
    if (!stream) return { ot: kind === 'manifest' ? 'm' : 'o' };
    const { format, speed, isRebuffering } = stream;
    const pr = speed === 1 ? undefined : Number(speed.toFixed(3));
    if (kind !== 'media') return { pr, ot: kind === 'initialization' ? 'i' : 'o' };
    const bs = isRebuffering && !this.#hasReportedStall.get(format.type);
    this.#hasReportedStall.set(format.type, isRebuffering);
    const d = Math.round(stream.chunkDurationUs / 1000);
    const ot = format.codec.startsWith('stpp') ? 'tt' : (OBJECT_TYPES[format.type] ?? 'o');
    if (format.type !== 'video' && format.type !== 'audio') return { pr, d, ot };
    return {
      pr,
      d,
      bs,
      ot: stream.isMuxed ? 'av' : ot,
      br: toKbps(format.bitrate),
      tb: toKbps(stream.topBitrate),
      bl: toHundreds(stream.bufferedDurationUs / 1000),
      dl: toHundreds(stream.bufferedDurationUs / 1000 / speed),
    };
  }
}

function toHundreds(value: number): number {
  return Math.round(value / 100) * 100;
}

function toKbps(bitrate: number | undefined): number | undefined {
  return bitrate === undefined ? undefined : Math.round(bitrate / 1000);
}

/** An id for a playing, which must guard nothing. `crypto.randomUUID` is missing from pages that are not secure. */
export function randomUuid(): string {
  return 'xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx'.replace(/[xy]/g, (place) =>
    Math.floor(place === 'x' ? Math.random() * 16 : 8 + Math.random() * 4).toString(16),
  );
}
