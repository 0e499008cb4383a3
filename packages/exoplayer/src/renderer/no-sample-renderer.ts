import type { FormatSupport } from '@exoweb/common';
import { BaseRenderer } from './base-renderer';

/**
 * A renderer that follows the position but reads no track, such as one that drives an overlay. It is enabled for every
 * period, and never holds playback back. `input.offsetUs` converts the position to the time in the playing period.
 */
export abstract class NoSampleRenderer extends BaseRenderer {
  readonly trackType = 'none' as const;

  supportsFormat(): FormatSupport {
    return 'unsupported';
  }

  get isReady(): boolean {
    return true;
  }

  get isEnded(): boolean {
    return true;
  }

  override get hasReadStreamToEnd(): boolean {
    return true;
  }
}
