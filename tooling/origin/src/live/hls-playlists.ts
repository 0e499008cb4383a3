import type { Broadcast } from './broadcast';
import type { LiveReply } from './live-reply';
import type { Variant } from './offer';
import type { Rendition } from './rendition';

/** What the playlists of a live stream say. */
export interface HlsOptions {
  /** How many whole segments are listed: 6 by default. With `Infinity` it is an event, and keeps them all. */
  readonly windowSegments?: number;
  /** Whether there is EXT-X-PROGRAM-DATE-TIME. True by default. */
  readonly hasDates?: boolean;
  /** Lists parts as byte ranges of their segment, not as files. */
  readonly hasByteRangeParts?: boolean;
  /** Whether the next part is hinted at. True by default. */
  readonly hasPreloadHints?: boolean;
  /** Whether a reload may block. By default, only if there are parts. */
  readonly canBlockReload?: boolean;
  /** Offers delta updates, which skip only if the window is longer than six segments. */
  readonly canSkip?: boolean;
  /** PART-HOLD-BACK if there are parts, and otherwise HOLD-BACK. Three of them by default. */
  readonly holdBackMs?: number;
  /** Adds a date range `range-<n>` at each multiple n of `everyMs` in the broadcast's time. */
  readonly dateRanges?: {
    readonly everyMs: number;
    readonly durationMs: number;
    /** How long before its start a range is listed: zero by default. If negative, it is listed late. */
    readonly leadMs?: number;
    /** Gives a range's attributes but for its id and times, or `undefined` to leave it out. */
    readonly attributes?: (n: number) => string | undefined;
  };
}

const SKIP_BOUNDARY_SEGMENTS: number = 6;
/** How many whole segments at the end have their parts listed. */
const SEGMENTS_WITH_PARTS: number = 3;

/** Writes the playlists of a broadcast as they stand now. */
export class HlsPlaylists {
  /** How many whole segments are listed at most. */
  readonly windowSegments: number;
  readonly #broadcast: Broadcast;
  readonly #variants: readonly Variant[];
  readonly #sound: Rendition | undefined;
  readonly #options: HlsOptions;
  readonly #hasParts: boolean;
  readonly #canBlock: boolean;

  constructor(broadcast: Broadcast, variants: readonly Variant[], sound: Rendition | undefined, options: HlsOptions) {
    this.windowSegments = options.windowSegments ?? 6;
    this.#broadcast = broadcast;
    this.#variants = variants;
    this.#sound = sound;
    this.#options = options;
    this.#hasParts = broadcast.partsPerSegment > 1;
    this.#canBlock = options.canBlockReload ?? this.#hasParts;
  }

  /** The multivariant playlist. */
  multivariant(): LiveReply {
    const sound = this.#sound;
    const lines = ['#EXTM3U', '#EXT-X-INDEPENDENT-SEGMENTS'];
    if (sound) lines.push(`#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="sound",NAME="Tone",DEFAULT=YES,URI="${sound.name}.m3u8"`);
    for (const { rendition, bitsPerSecond } of this.#variants) {
      const { kind, width, height } = rendition.loops[0];
      const codecs = [...rendition.loops, ...(sound?.loops ?? [])].map(({ codec }) => codec);
      const rest = `${kind === 'video' ? `,RESOLUTION=${width}x${height}` : ''}${sound ? ',AUDIO="sound"' : ''}`;
      lines.push(`#EXT-X-STREAM-INF:BANDWIDTH=${bitsPerSecond},CODECS="${codecs.join()}"${rest}`);
      lines.push(`${rendition.name}.m3u8`);
    }
    return playlistReply(lines);
  }

  /** A media playlist, once it holds what the query's delivery directives ask for. */
  async media(rendition: Rendition, query: URLSearchParams, signal: AbortSignal): Promise<LiveReply> {
    const broadcast = this.#broadcast;
    const [sequence, part] = [query.get('_HLS_msn'), query.get('_HLS_part')];
    if (this.#canBlock && (sequence ?? part) !== null && !broadcast.hasEnded) {
      const { partsPerSegment, baseSegment, segmentCount } = broadcast;
      const segment = baseSegment + Number(sequence);
      if (!/^\d+,\d*$/.test([sequence, part].join()) || segment > segmentCount + 1) return { status: 400 };
      // A part past the last of its segment stands for the first of the next.
      const wanted = segment * partsPerSegment + Math.min(Number(part ?? partsPerSegment - 1), partsPerSegment);
      const isReady = (): boolean => broadcast.listedPartCount > wanted || broadcast.hasEnded;
      if (!(await broadcast.waitUntil(isReady, signal))) return { status: 503 };
    }
    return playlistReply(this.#write(rendition, /^(YES|v2)$/.test(query.get('_HLS_skip') ?? '')));
  }

  #write(rendition: Rendition, wantsDelta: boolean): string[] {
    const { listedPartCount, partsPerSegment, segmentMs, baseSegment, finalPartCount } = this.#broadcast;
    const { hasDates = true, canSkip } = this.#options;
    const end = Math.floor(listedPartCount / partsPerSegment);
    const first = Math.max(baseSegment, end - this.windowSegments);
    const firstListed = wantsDelta && canSkip ? Math.max(first, end - SKIP_BOUNDARY_SEGMENTS) : first;

    const lines = this.#header(first - baseSegment);
    if (firstListed > first) lines.push(`#EXT-X-SKIP:SKIPPED-SEGMENTS=${firstListed - first}`);
    if (rendition.muxer.init) lines.push(`#EXT-X-MAP:URI="${rendition.name}-init.mp4"`);
    lines.push(...this.#dateRanges(first * segmentMs, listedPartCount * this.#broadcast.partMs));
    if (hasDates) lines.push(`#EXT-X-PROGRAM-DATE-TIME:${this.#dateOf(firstListed * segmentMs)}`);
    for (let segment = firstListed; segment <= end; segment++) {
      if (this.#hasParts && segment >= end - SEGMENTS_WITH_PARTS) {
        const endPart = Math.min(listedPartCount, (segment + 1) * partsPerSegment);
        for (let part = segment * partsPerSegment; part < endPart; part++) lines.push(this.#part(rendition, part));
      }
      if (segment < end) lines.push(`#EXTINF:${segmentMs / 1000},`, fileOf(rendition, segment));
    }
    if (listedPartCount === finalPartCount) lines.push('#EXT-X-ENDLIST');
    else if (this.#hasParts) lines.push(...this.#lookAhead(rendition, listedPartCount, baseSegment));
    return lines;
  }

  #header(sequence: number): string[] {
    const { segmentMs, partMs } = this.#broadcast;
    const { canSkip, holdBackMs } = this.#options;
    const target = Math.ceil(segmentMs / 1000);
    const control = [
      ...(this.#canBlock ? ['CAN-BLOCK-RELOAD=YES'] : []),
      ...(canSkip ? [`CAN-SKIP-UNTIL=${SKIP_BOUNDARY_SEGMENTS * target}`] : []),
      ...(this.#hasParts ? [`PART-HOLD-BACK=${(holdBackMs ?? 3 * partMs) / 1000}`] : []),
      ...(!this.#hasParts && holdBackMs ? [`HOLD-BACK=${holdBackMs / 1000}`] : []),
    ];
    return [
      '#EXTM3U',
      `#EXT-X-VERSION:${canSkip ? 9 : 6}`,
      `#EXT-X-TARGETDURATION:${target}`,
      ...(this.windowSegments === Infinity ? ['#EXT-X-PLAYLIST-TYPE:EVENT'] : []),
      ...(control.length > 0 ? [`#EXT-X-SERVER-CONTROL:${control.join()}`] : []),
      ...(this.#hasParts ? [`#EXT-X-PART-INF:PART-TARGET=${partMs / 1000}`] : []),
      `#EXT-X-MEDIA-SEQUENCE:${sequence}`,
    ];
  }

  #part(rendition: Rendition, part: number): string {
    const { uri, offset } = this.#locate(rendition, part);
    const range = offset === undefined ? '' : `,BYTERANGE="${rendition.sizeOf(part)}@${offset}"`;
    const independence = rendition.isIndependent(part) ? ',INDEPENDENT=YES' : '';
    return `#EXT-X-PART:DURATION=${this.#broadcast.partMs / 1000},URI="${uri}"${range}${independence}`;
  }

  /** The hint at the next part, and the reports of the other renditions, which are all in step. */
  #lookAhead(rendition: Rendition, nextPart: number, baseSegment: number): string[] {
    const { partsPerSegment } = this.#broadcast;
    const { uri, offset } = this.#locate(rendition, nextPart);
    const hint = `#EXT-X-PRELOAD-HINT:TYPE=PART,URI="${uri}"${offset === undefined ? '' : `,BYTERANGE-START=${offset}`}`;
    const last = nextPart - 1;
    const edge = `LAST-MSN=${Math.floor(last / partsPerSegment) - baseSegment},LAST-PART=${last % partsPerSegment}`;
    const reports = [...this.#variants.map((variant) => variant.rendition), this.#sound].flatMap((other) =>
      other && other !== rendition && last >= 0 ? [`#EXT-X-RENDITION-REPORT:URI="${other.name}.m3u8",${edge}`] : [],
    );
    return this.#options.hasPreloadHints === false ? reports : [hint, ...reports];
  }

  #locate(rendition: Rendition, part: number): { readonly uri: string; readonly offset?: number } {
    const index = part % this.#broadcast.partsPerSegment;
    const segment = (part - index) / this.#broadcast.partsPerSegment;
    return this.#options.hasByteRangeParts
      ? { uri: fileOf(rendition, segment), offset: rendition.sizeOf(part - index, index) }
      : { uri: fileOf(rendition, `${segment}.${index}`) };
  }

  #dateRanges(startMs: number, endMs: number): string[] {
    if (!this.#options.dateRanges) return [];
    const { everyMs, durationMs, leadMs = 0, attributes } = this.#options.dateRanges;
    const lines: string[] = [];
    for (let n = Math.max(0, Math.ceil((startMs - durationMs) / everyMs)); n * everyMs < endMs + leadMs; n++) {
      const times = `START-DATE="${this.#dateOf(n * everyMs)}",DURATION=${durationMs / 1000}`;
      const rest = attributes ? attributes(n) : `CLASS="test",X-NUMBER=${n}`;
      if (rest !== undefined) lines.push(`#EXT-X-DATERANGE:ID="range-${n}",${times},${rest}`);
    }
    return lines;
  }

  #dateOf(timeMs: number): string {
    return new Date(this.#broadcast.startUnixTimeMs + timeMs).toISOString();
  }
}

function fileOf({ name, muxer }: Rendition, number: number | string): string {
  return `${name}-${number}.${muxer.extension}`;
}

function playlistReply(lines: readonly string[]): LiveReply {
  const bytes = Buffer.from(`${lines.join('\n')}\n`);
  const headers = { 'content-type': 'application/vnd.apple.mpegurl', 'content-length': String(bytes.length) };
  return { status: 200, headers, body: () => [bytes] };
}
