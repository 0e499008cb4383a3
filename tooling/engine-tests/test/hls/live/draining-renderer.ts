import { BaseRenderer } from '@exoweb/exoplayer';

/** Reads each sample when it is due, and keeps nothing. */
export class DrainingRenderer extends BaseRenderer {
  name = 'DrainingRenderer';
  sampleCount = 0;

  constructor(trackType) {
    super();
    this.trackType = trackType;
  }

  get isReady() {
    return this.trackType === 'metadata' || this.peekSample() !== undefined;
  }

  get isEnded() {
    return this.hasReadStreamToEnd;
  }

  supportsFormat() {
    return 'supported';
  }

  render(positionUs) {
    while (this.peekSample()?.timeUs <= positionUs) {
      this.readSample();
      this.sampleCount++;
    }
    return undefined;
  }
}
