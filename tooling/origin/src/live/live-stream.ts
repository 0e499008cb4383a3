import { systemClock, type Clock } from '@exoweb/common';
import { readFixture } from '@exoweb/fixtures';
import { Broadcast, type BroadcastOptions } from './broadcast';
import { Fmp4Muxer } from './fmp4-muxer';
import { HlsPlaylists, type HlsOptions } from './hls-playlists';
import { wholeReply, type LiveReply, type LiveRequest } from './live-reply';
import { Loop } from './loop';
import { Rendition } from './rendition';
import { serveMedia } from './serve-media';
import { TsMuxer } from './ts-muxer';

/** One quality of a live stream. */
export interface LiveVariant {
  /** Letters and digits. Its playlist is `<name>.m3u8`. */
  readonly name: string;
  /** H.264 in one MP4 fragment, to loop. With none, the variant is the sound alone. */
  readonly video?: Uint8Array;
  /** What the manifest states. Its real peak by default. */
  readonly bitsPerSecond?: number;
}

/** What a live stream carries, and how. */
export interface LiveOptions extends BroadcastOptions, HlsOptions {
  /** The real one by default. */
  readonly clock?: Clock;
  /** `fmp4` by default. */
  readonly container?: 'ts' | 'fmp4';
  /** By default one, `high`, which loops the fixture `live/high.m4s`. */
  readonly variants?: readonly LiveVariant[];
  /** AAC in one MP4 fragment, to loop, or false for silence. The fixture `live/sound.m4s` by default. */
  readonly audio?: Uint8Array | false;
  /** Puts the sound of a transport stream in a rendition of its own, `sound`, where that of fMP4 always is. */
  readonly hasSeparateAudio?: boolean;
}

const MEDIA_FILE: RegExp = /^(\w+)-(\d+)(?:\.(\d+))?\.(?:ts|m4s)$/;

/**
 * A live packager, whose every answer is a function of the request and the clock. It serves one folder: `index.m3u8`,
 * and for each rendition `<name>.m3u8`, `<name>-init.mp4`, `<name>-<segment>.<ext>` and `<name>-<segment>.<part>.<ext>`.
 */
export class LiveStream {
  /** The clock that it runs on. */
  readonly clock: Clock;
  /** Its timing. */
  readonly broadcast: Broadcast;
  readonly #renditions: Map<string, Rendition> = new Map();
  readonly #hls: HlsPlaylists;

  constructor(options: LiveOptions = {}) {
    const { container = 'fmp4', audio = readFixture('live/sound.m4s') } = options;
    const { variants = [{ name: 'high', video: readFixture('live/high.m4s') }] } = options;
    this.clock = options.clock ?? systemClock;
    this.broadcast = new Broadcast(this.clock, options);
    const add = (name: string, [first, ...rest]: readonly Loop[]): Rendition => {
      if (!first) throw new RangeError(`${name} has neither picture nor sound`);
      const muxer = container === 'ts' ? new TsMuxer([first, ...rest]) : new Fmp4Muxer(first);
      const rendition = new Rendition(name, [first, ...rest], muxer, this.broadcast);
      this.#renditions.set(name, rendition);
      return rendition;
    };
    const sounds = audio ? [new Loop(audio)] : [];
    const isApart = (container === 'fmp4' || options.hasSeparateAudio) && variants.some(({ video }) => video);
    const sound = audio && isApart ? add('sound', sounds) : undefined;
    const offered = variants.map(({ name, video, bitsPerSecond }: LiveVariant) => {
      const rendition = add(name, video ? [new Loop(video), ...(sound ? [] : sounds)] : sounds);
      return {
        rendition,
        bitsPerSecond: bitsPerSecond ?? rendition.peakBitsPerSecond + (sound?.peakBitsPerSecond ?? 0),
      };
    });
    this.#hls = new HlsPlaylists(this.broadcast, offered, sound, options);
  }

  /** Resolves when a server would send the headers, which may be after a wait. Rejects only if `signal` aborts. */
  async respond({ file, query, range }: LiveRequest, signal: AbortSignal): Promise<LiveReply> {
    if (file === 'index.m3u8') return this.#hls.multivariant();
    const rendition = this.#renditions.get(file.split(/[-.]/)[0] ?? '');
    if (!rendition) return { status: 404 };
    if (file === `${rendition.name}.m3u8`) return this.#hls.media(rendition, query, signal);
    const { init } = rendition.muxer;
    if (init && file === `${rendition.name}-init.mp4`) return wholeReply(init, 'video/mp4', range);

    const [, , segment, part] = MEDIA_FILE.exec(file) ?? [];
    const { partsPerSegment, segmentCount, baseSegment } = this.broadcast;
    // A segment outlasts its listing by the length of the playlist, as RFC 8216 requires.
    const oldest = Math.max(baseSegment, segmentCount - 2 * this.#hls.windowSegments - 1);
    if (!(Number(segment) >= oldest) || Number(part) >= partsPerSegment) return { status: 404 };
    const firstPart = Number(segment) * partsPerSegment + Number(part ?? 0);
    return serveMedia(this.broadcast, { rendition, firstPart, partCount: part ? 1 : partsPerSegment }, range, signal);
  }
}
