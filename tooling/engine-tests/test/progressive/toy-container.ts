import { PlaybackError, type Format } from '@exoweb/common';
import type { ContainerFormat, Extractor, ExtractorOutput, SeekPoint, TrackOutput } from '@exoweb/extractor';

/*
 * A container for tests: "TOY!", the length of a JSON header, the header, and then records in time order. A record is
 * its track, kind, time, duration and size, and then its payload. Padding is jumped over.
 */

export interface ToyTrack {
  readonly type: 'video' | 'audio' | 'text';
  /** The spans of seconds that have samples. By default, the whole file. */
  readonly spans?: readonly (readonly [number, number])[];
}

export interface ToyOptions {
  readonly seconds?: number;
  /** Video is 10 frames a second, and audio 10 packets. Text has one cue at the start of each span. */
  readonly tracks?: readonly ToyTrack[];
  readonly frameBytes?: number | ((seconds: number) => number);
  readonly gopSeconds?: number;
  readonly hasIndex?: boolean;
  readonly hasDuration?: boolean;
  readonly isSeekable?: boolean;
  readonly marksTrackEnds?: boolean;
  readonly padding?: { readonly atSeconds: number; readonly bytes: number };
  readonly damageAtSeconds?: number;
}

interface Header {
  readonly formats: Format[];
  readonly durationUs?: number;
  readonly isSeekable: boolean;
  /** Positions are from the end of the header. */
  readonly points: SeekPoint[];
}

const Kind = { delta: 0, key: 1, trackEnd: 2, padding: 3, damage: 4 };
const RECORD_BYTES = 14;
const TICK_US = 100_000;

export function toyFile(options: ToyOptions = {}): Uint8Array {
  const { seconds = 60, frameBytes = 5000, gopSeconds = 2, hasIndex = true, hasDuration = true, padding } = options;
  const { tracks = [{ type: 'video' }, { type: 'audio' }] } = options;
  const records: Buffer[] = [];
  const points: SeekPoint[] = [];
  let position = 0;
  const write = (track: number, kind: number, tick: number, size: number) => {
    const record = Buffer.alloc(RECORD_BYTES + size);
    record.set([track, kind]);
    [tick * TICK_US, TICK_US, size].forEach((value, i) => record.writeUInt32BE(value, 2 + 4 * i));
    records.push(record);
    position += record.length;
  };
  const hasVideo = tracks.some(({ type }) => type === 'video');
  for (let tick = 0; tick < seconds * 10; tick++) {
    const isGopStart = tick % (gopSeconds * 10) === 0;
    if (padding && tick === padding.atSeconds * 10) write(0, Kind.padding, tick, padding.bytes);
    if (tick / 10 === options.damageAtSeconds) write(0, Kind.damage, tick, 0);
    tracks.forEach(({ type, spans = [[0, seconds]] }, track) => {
      if (options.marksTrackEnds && tick === spans.at(-1)![1] * 10) write(track, Kind.trackEnd, tick, 0);
      const span = spans.find(([from, to]) => tick >= from * 10 && tick < to * 10);
      if (!span || (type === 'text' && tick !== span[0] * 10)) return;
      const isPoint = isGopStart && (hasVideo ? type === 'video' : track === 0);
      if (isPoint && (hasIndex || tick === 0)) points.push({ timeUs: tick * TICK_US, position });
      const size = type !== 'video' ? 100 : typeof frameBytes === 'number' ? frameBytes : frameBytes(tick / 10);
      write(track, type !== 'video' || isGopStart ? Kind.key : Kind.delta, tick, size);
    });
  }
  const header: Header = {
    formats: tracks.map(({ type }) => ({ type, codec: { video: 'vp8', audio: 'flac', text: 'wvtt' }[type] })),
    durationUs: hasDuration ? seconds * 1e6 : undefined,
    isSeekable: options.isSeekable ?? true,
    points,
  };
  const json = Buffer.from(JSON.stringify(header));
  const start = Buffer.from('TOY!....');
  start.writeUInt32BE(json.length, 4);
  return new Uint8Array(Buffer.concat([start, json, ...records]));
}

class ToyExtractor implements Extractor {
  readonly #output: ExtractorOutput;
  #tracks: TrackOutput[] | undefined;
  #pending = Buffer.alloc(0);
  #position = 0;

  constructor(output: ExtractorOutput) {
    this.#output = output;
  }

  push(bytes: Uint8Array) {
    this.#pending = Buffer.concat([this.#pending, bytes]);
    if (!this.#tracks && !this.#readHeader()) return undefined;
    while (this.#pending.length >= RECORD_BYTES) {
      const [track, kind] = this.#pending;
      const [timeUs, durationUs, size] = [2, 6, 10].map((at) => this.#pending.readUInt32BE(at)) as [
        number,
        number,
        number,
      ];
      if (kind === Kind.damage) throw new PlaybackError('container-malformed', 'a record is damaged');
      if (kind === Kind.padding) {
        this.seek(this.#position + RECORD_BYTES + size);
        return { position: this.#position };
      }
      if (this.#pending.length < RECORD_BYTES + size) break;
      const data = this.#take(RECORD_BYTES + size).subarray(RECORD_BYTES);
      if (kind === Kind.trackEnd) this.#tracks![track!]!.end();
      else this.#tracks![track!]!.sample({ timeUs, durationUs, isKeyframe: kind === Kind.key, data });
    }
    return undefined;
  }

  end() {
    return 'done' as const;
  }

  seek(position: number) {
    this.#pending = Buffer.alloc(0);
    this.#position = position;
  }

  #take(length: number) {
    const bytes = this.#pending.subarray(0, length);
    this.#pending = this.#pending.subarray(length);
    this.#position += length;
    return bytes;
  }

  #readHeader() {
    const length = this.#pending.length < 8 ? Infinity : 8 + this.#pending.readUInt32BE(4);
    if (this.#pending.length < length) return false;
    const { formats, durationUs, isSeekable, ...header } = JSON.parse(String(this.#take(length).subarray(8))) as Header;
    const points = header.points.map(({ timeUs, position }) => ({ timeUs, position: position + length }));
    this.#tracks = formats.map((format) => this.#output.addTrack(format));
    this.#output.endTracks();
    this.#output.metadata({ title: 'Toy' });
    const getSeekPoints = (timeUs: number) => {
      const index = Math.max(
        0,
        points.findLastIndex((point) => point.timeUs <= timeUs),
      );
      return { before: points[index]!, after: points[index + 1] };
    };
    this.#output.seekMap({ durationUs, isSeekable, getSeekPoints });
    return true;
  }
}

export const toyFormat: ContainerFormat = {
  name: 'Toy',
  extensions: ['toy'],
  mimeTypes: ['video/toy'],
  sniff: (head) => (head.length < 4 ? undefined : String(Buffer.from(head.subarray(0, 4))) === 'TOY!'),
  load: async () => (output) => new ToyExtractor(output),
};
