import { systemClock, type Clock } from '@exoweb/common';
import { readFixture } from '@exoweb/fixtures';
import { Broadcast, type BroadcastOptions } from './broadcast';
import { DashManifest, type DashOptions } from './dash-manifest';
import { Fmp4Muxer } from './fmp4-muxer';
import { HlsPlaylists, type HlsOptions } from './hls-playlists';
import { wholeReply, type LiveReply, type LiveRequest } from './live-reply';
import { Loop } from './loop';
import type { Offer } from './offer';
import { Rendition } from './rendition';
import { serveMedia } from './serve-media';
import { smoothManifest } from './smooth-manifest';
import { TsMuxer } from './ts-muxer';

/** One quality of a live stream. */
export interface LiveVariant {
  /** Letters and digits. Its playlist is `<name>.m3u8`. */
  readonly name: string;
  /** H.264 in a fragmented MP4, to loop. With none, the variant is the sound alone. */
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
  /** AAC in a fragmented MP4, to loop, or false for silence. The fixture `live/sound.m4s` by default. */
  readonly audio?: Uint8Array | false;
  /** Puts the sound of a transport stream in a rendition of its own, `sound`, where that of fMP4 always is. */
  readonly hasSeparateAudio?: boolean;
  /** What its MPD says. */
  readonly dash?: DashOptions;
}

const MEDIA_FILE: RegExp = /^\w+-(?:(\d+)(?:\.(\d+))?|t(\d+))\.(?:ts|m4s)$/;

/**
 * A live packager, whose every answer is a function of the request and the clock. It serves one folder: `index.m3u8`,
 * and for each rendition `<name>.m3u8`, `<name>-init.mp4`, `<name>-<segment>.<ext>` and `<name>-<segment>.<part>.<ext>`.
 * In fMP4 it also serves `index.mpd`, `time`, Smooth Streaming's `Manifest`, and `<name>-t<timestamp>.m4s`.
 */
export class LiveStream {
  /** The clock that it runs on. */
  readonly clock: Clock;
  /** Its timing. */
  readonly broadcast: Broadcast;
  readonly #renditions: Map<string, Rendition> = new Map();
  readonly #hls: HlsPlaylists;
  readonly #dash: DashManifest;
  readonly #offer: Offer;
  readonly #isFmp4: boolean;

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
    const bitrates = new Map<Rendition, number>(sound && [[sound, sound.peakBitsPerSecond]]);
    const soundBitsPerSecond = sound?.peakBitsPerSecond ?? 0;
    for (const { rendition, bitsPerSecond } of offered) {
      bitrates.set(rendition, Math.max(1, bitsPerSecond - soundBitsPerSecond));
    }
    // Smooth Streaming knows a quality only by its bitrate.
    for (const [rendition, bitrate] of bitrates)
      this.#renditions.set(`${rendition.loops[0].kind}${bitrate}`, rendition);
    const { windowSegments } = this.#hls;
    this.#offer = {
      variants: offered,
      sound,
      windowSegments,
      bitsPerSecondOf: (rendition: Rendition): number => bitrates.get(rendition)!,
    };
    this.#dash = new DashManifest(this.broadcast, this.#offer, options.dash);
    this.#isFmp4 = container === 'fmp4';
  }

  /** Resolves when a server would send the headers, which may be after a wait. Rejects only if `signal` aborts. */
  async respond({ file, query, range, url }: LiveRequest, signal: AbortSignal): Promise<LiveReply> {
    if (file === 'index.m3u8') return this.#hls.multivariant();
    if (this.#isFmp4 && file === 'index.mpd') return this.#dash.manifest(new URL('time', url).href);
    if (this.#isFmp4 && file === 'Manifest') return smoothManifest(this.broadcast, this.#offer);
    if (file === 'time') return this.#dash.time();
    const rendition = this.#renditions.get(file.split(/[-.]/)[0] ?? '');
    if (!rendition) return { status: 404 };
    if (file === `${rendition.name}.m3u8`) return this.#hls.media(rendition, query, signal);
    const { init } = rendition.muxer;
    if (init && file === `${rendition.name}-init.mp4`) return wholeReply(init, 'video/mp4', range);

    const [, number, part, time] = MEDIA_FILE.exec(file) ?? [];
    const segment = time === undefined ? number : rendition.segmentAt(Number(time));
    const { partsPerSegment, segmentCount, baseSegment } = this.broadcast;
    // A segment outlasts its listing by the length of the playlist, as RFC 8216 requires.
    const oldest = Math.max(baseSegment, segmentCount - 2 * this.#hls.windowSegments - 1);
    if (!(Number(segment) >= oldest) || Number(part) >= partsPerSegment) return { status: 404 };
    const firstPart = Number(segment) * partsPerSegment + Number(part ?? 0);
    return serveMedia(this.broadcast, { rendition, firstPart, partCount: part ? 1 : partsPerSegment }, range, signal);
  }
}
