import type { Format, Sample } from '@exoweb/common';
import type { Continuation, Extractor, ExtractorFactory, ExtractorOutput, TrackOutput } from '../extractor';
import { CaptionRouter } from './caption-router';
import { createCcDataFinder, type CcDataFinder } from './find-cc-data';

/** No picture is stored more than this many after one that is shown later. */
const MAX_REORDER: number = 16;

/**
 * Makes extractors of any container also give the closed captions inside their first video track. Each channel becomes
 * a text track when its first caption is read, with an id from `CC1` to `CC4` or from `SERVICE1` to `SERVICE63`.
 */
export function withCaptionTracks(createExtractor: ExtractorFactory): ExtractorFactory {
  return (output, input): Extractor => {
    let video: CaptionedTrack | undefined;
    const extractor = createExtractor(
      {
        addTrack(format: Format): TrackOutput {
          const track = output.addTrack(format);
          return video || format.type !== 'video' ? track : (video = new CaptionedTrack(track, format, output));
        },
        endTracks: () => output.endTracks(),
        seekMap: (seekMap) => output.seekMap(seekMap),
        metadata: (metadata) => output.metadata(metadata),
        warning: (warning) => output.warning(warning),
      },
      input,
    );
    const follow = <Next extends Continuation>(next: Next): Next => {
      if (next === 'done') video?.release(0);
      return next;
    };
    return {
      push: (bytes) => follow(extractor.push(bytes)),
      end: () => follow(extractor.end()),
      seek(position: number, timeUs: number): void {
        video?.reset();
        extractor.seek(position, timeUs);
      },
    };
  };
}

/** Passes video on, and puts the caption data in it into presentation order. */
class CaptionedTrack implements TrackOutput {
  readonly #track: TrackOutput;
  readonly #router: CaptionRouter;
  #find: CcDataFinder | undefined;
  /** By time. Once any has captions, pictures without count too, as they show how far reading has got. */
  #held: { readonly timeUs: number; readonly triplets: readonly number[] }[] = [];

  constructor(track: TrackOutput, format: Format, output: ExtractorOutput) {
    this.#track = track;
    this.#router = new CaptionRouter(output);
    this.#find = createCcDataFinder(format);
  }

  format(format: Format): void {
    this.#find = createCcDataFinder(format);
    this.#track.format(format);
  }

  sample(sample: Sample): void {
    if (sample.isKeyframe) this.release(0);
    const { timeUs } = sample;
    const triplets = this.#find?.(sample) ?? [];
    if (triplets.length > 0 || this.#held.length > 0) {
      this.#held.splice(this.#held.findLastIndex((held) => held.timeUs <= timeUs) + 1, 0, { timeUs, triplets });
      this.release(MAX_REORDER);
    }
    this.#track.sample(sample);
  }

  end(): void {
    this.release(0);
    this.#router.end();
    this.#track.end();
  }

  /** Writes all but the last `keep` pictures' captions. */
  release(keep: number): void {
    while (this.#held.length > keep) {
      const { timeUs, triplets } = this.#held.shift()!;
      this.#router.write(timeUs, triplets);
    }
  }

  reset(): void {
    this.#held = [];
    this.#router.reset();
  }
}
