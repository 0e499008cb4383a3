import { BaseRenderer } from '@exoweb/exoplayer';

/** Stops loading two seconds ahead. */
class ThriftyLoadControl {
  shouldContinueLoading = ({ bufferedDurationUs }) => bufferedDurationUs < 2_000_000;
  shouldStartPlayback = ({ bufferedDurationUs }) => bufferedDurationUs >= 500_000;
}

/** Takes the audio track, and reports each of its packets at its time instead of playing it. */
class PacketCounter extends BaseRenderer {
  name = 'packet counter';
  trackType = 'audio';
  #report;

  constructor(report) {
    super();
    this.#report = report;
  }

  supportsFormat = () => 'supported';

  get isReady() {
    return typeof this.peekSample() === 'object';
  }

  get isEnded() {
    return this.hasReadStreamToEnd;
  }

  render(positionUs) {
    for (let next = this.peekSample(); typeof next === 'object'; next = this.peekSample()) {
      if (next.timeUs > positionUs) return next.timeUs;
      this.readSample();
      this.#report({ codec: next.format.codec, timeUs: next.timeUs - this.input.offsetUs });
    }
  }

  handleMessage({ type, payload }) {
    if (type === 'ping') this.#report({ pong: payload });
  }
}

export const customSetup = (report) => ({
  configure(builder, defaults) {
    builder.setLoadControl(new ThriftyLoadControl());
    builder.setRenderersFactory(() => [new PacketCounter(report), ...defaults.createRenderers()]);
  },
});
