import { PlaybackError } from '@exoweb/common';
import { AudioStream } from './audio-stream';
import { nameUnsupported, openMapping } from './mappings';
import type { Page } from './page-reader';

/** More logical streams than this are not multiplexed in any real file. */
const MAX_STREAMS: number = 256;

/** Takes the first pages of the logical streams that start together, and picks the one to play. */
export class LinkOpener {
  readonly #offsetUs: number;
  readonly #serials: Set<number> = new Set();
  readonly #unsupported: Set<string> = new Set();
  #stream: AudioStream | undefined;

  constructor(offsetUs: number) {
    this.#offsetUs = offsetUs;
  }

  /** The first audio stream of a codec that is read. */
  get stream(): AudioStream | undefined {
    return this.#stream;
  }

  /** The serial numbers of all the link's streams. */
  get serials(): ReadonlySet<number> {
    return this.#serials;
  }

  /** Says what will not be played, if anything. */
  get complaint(): PlaybackError | undefined {
    const names = [...this.#unsupported].join(' and ');
    if (this.#stream && !names) return undefined;
    const held = names || 'no known audio';
    return new PlaybackError('container-unsupported', `the Ogg stream has ${held}; only Opus, Vorbis and FLAC play`);
  }

  add(page: Page): void {
    if (this.#serials.size < MAX_STREAMS) this.#serials.add(page.serial);
    const name = nameUnsupported(page.body);
    if (name) this.#unsupported.add(name);
    const mapping = this.#stream ? undefined : openMapping(page.body);
    if (mapping) this.#stream = new AudioStream(page, mapping, this.#offsetUs);
  }
}
