import type { ExtractorOutput, TrackOutput } from '../extractor';
import { writeId3Tag } from '../id3/write-tag';
import type { AudioStream } from './audio-stream';

/**
 * Gives the tags of the links. The first link's describe the item. Those of a chain also go to a track of timed
 * metadata, so that each takes effect when its link is heard and not when it is loaded.
 */
export class LinkTitles {
  readonly #output: ExtractorOutput;
  #track: TrackOutput | undefined;
  /** The link whose sound was emitted last. */
  #stream: AudioStream | undefined;
  #isAnnounced: boolean = false;

  constructor(output: ExtractorOutput) {
    this.#output = output;
  }

  /** Says that the next samples are those of `stream`. */
  enter(stream: AudioStream): void {
    const previous = this.#stream;
    if (stream === previous && this.#isAnnounced) return;
    this.#stream = stream;
    this.#isAnnounced = true;
    if (!previous && hasTags(stream)) this.#output.metadata(stream.mapping.tags);
    if (previous && stream !== previous && !this.#track && hasTags(stream)) {
      this.#track = this.#output.addTrack({ type: 'metadata', codec: 'id3' });
      this.#announce(previous);
    }
    this.#announce(stream);
  }

  /** Says that there has been a seek, after which the link's tags are given again. */
  reset(): void {
    this.#isAnnounced = false;
  }

  #announce(stream: AudioStream): void {
    if (!this.#track || !hasTags(stream)) return;
    this.#track.sample({ timeUs: stream.offsetUs, isKeyframe: true, data: writeId3Tag(stream.mapping.tags) });
  }
}

function hasTags({ mapping }: AudioStream): boolean {
  return Object.keys(mapping.tags).length > 0;
}
