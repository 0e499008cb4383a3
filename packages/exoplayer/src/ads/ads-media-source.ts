import { WrappingMediaSource } from '../source/composite/wrapping-media-source';
import { AdInserter, type AdsMediaSourceOptions } from './ad-inserter';

/**
 * Plays content with the ads that an AdsLoader finds for it. An ad, a break or a loader that fails or is slow is passed
 * over with a warning, and the content goes on. What has played stays played for as long as the source lives.
 */
export class AdsMediaSource extends WrappingMediaSource {
  /** Throws a RangeError if a timeout is not valid. */
  constructor(options: AdsMediaSourceOptions) {
    super({ source: new AdInserter(options) });
  }
}
