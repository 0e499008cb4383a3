import type { SeekMap, SeekPoint } from '../extractor';
import { Landmarks } from '../io/bisection';
import type { AudioStream } from './audio-stream';

/** Logical streams that play together. A file is one link, or several in a row. */
export interface Link {
  readonly stream: AudioStream;
  readonly serials: ReadonlySet<number>;
  readonly landmarks: Landmarks;
}

/** Later links are reached by reading on from the last that is remembered. */
const MAX_LINKS: number = 256;

/** The links that have been met, for seeking. */
export class Chain {
  readonly #links: Link[] = [];
  readonly #length: number | undefined;

  constructor(length: number | undefined) {
    this.#length = length;
  }

  /** Whether a second link has been met. */
  get hasSeveralLinks(): boolean {
    return this.#links.length > 1;
  }

  /** Makes the link of a stream whose audio starts at `position`, and remembers it if it is new. */
  add(stream: AudioStream, serials: ReadonlySet<number>, position: number): Link {
    const link = { stream, serials, landmarks: new Landmarks({ timeUs: stream.offsetUs, position }) };
    if (this.#length !== undefined) link.landmarks.end = { position: this.#length };
    const last = this.#links.at(-1);
    const isNew = position > (last?.stream.startPosition ?? -1);
    if (isNew && this.#links.length < MAX_LINKS) {
      if (last) last.landmarks.end = { position, timeUs: stream.offsetUs };
      this.#links.push(link);
    }
    return link;
  }

  /** The link that holds `timeUs`, as far as is known, and the time in it that decoding must start by. */
  locate(timeUs: number): { readonly link: Link; readonly fromUs: number } {
    // The pre-roll of a link's first moments is in the link before.
    const link =
      this.#links.findLast(({ stream }) => stream.offsetUs <= timeUs - stream.mapping.preRollUs) ?? this.#links[0]!;
    return { link, fromUs: timeUs - link.stream.mapping.preRollUs };
  }

  /** A seek map that improves as links and landmarks are met. Call `add` first. */
  seekMap(durationUs: number | undefined): SeekMap {
    return {
      durationUs,
      isSeekable: durationUs !== undefined || this.#length !== undefined,
      getSeekPoints: (timeUs: number): { before: SeekPoint } => {
        const { link, fromUs } = this.locate(timeUs);
        return { before: { timeUs, position: link.landmarks.guess(fromUs) } };
      },
    };
  }
}
