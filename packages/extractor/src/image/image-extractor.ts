import type { Extractor, ExtractorFactory, ExtractorOutput, TrackOutput } from '../extractor';
import { imageDurationUsOf } from './image-duration';
import { checkImageBytes, readImageHeader } from './image-header';
import type { sniffImage } from './signatures';

/**
 * Makes extractors that give a whole image file as the one sample of an `image` track. The sniffer is passed in because
 * importing it would make it a chunk of its own, and so one more request for every player.
 */
export function createImageExtractorFactory(sniff: typeof sniffImage): ExtractorFactory {
  return (output, input): Extractor => {
    checkImageBytes(input.length ?? 0);
    return new ImageExtractor(output, imageDurationUsOf(input.imageDurationUs), sniff);
  };
}

class ImageExtractor implements Extractor {
  readonly #output: ExtractorOutput;
  readonly #durationUs: number;
  readonly #sniff: typeof sniffImage;
  #track: TrackOutput | undefined;
  #buffer: Uint8Array = new Uint8Array();
  #length: number = 0;

  constructor(output: ExtractorOutput, durationUs: number, sniff: typeof sniffImage) {
    this.#output = output;
    this.#durationUs = durationUs;
    this.#sniff = sniff;
  }

  push(bytes: Uint8Array): undefined {
    const length = this.#length + bytes.length;
    checkImageBytes(length);
    if (length > this.#buffer.length) {
      const held = this.#buffer.subarray(0, this.#length);
      this.#buffer = new Uint8Array(Math.max(length, 2 * held.length));
      this.#buffer.set(held);
    }
    this.#buffer.set(bytes, this.#length);
    this.#length = length;
  }

  end(): 'done' {
    const data = this.#buffer.slice(0, this.#length);
    this.seek();
    this.#track ??= this.#declare(data);
    this.#track.sample({ timeUs: 0, durationUs: this.#durationUs, isKeyframe: true, data });
    return 'done';
  }

  /** The only seek point is the start of the file. */
  seek(): void {
    this.#buffer = new Uint8Array();
    this.#length = 0;
  }

  #declare(data: Uint8Array): TrackOutput {
    const track = this.#output.addTrack(readImageHeader(data, this.#sniff(data)));
    this.#output.endTracks();
    this.#output.seekMap({
      durationUs: this.#durationUs,
      isSeekable: true,
      getSeekPoints: () => ({ before: { timeUs: 0, position: 0 } }),
    });
    return track;
  }
}
