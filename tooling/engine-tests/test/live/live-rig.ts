import { DecoderAudioRenderer, DecoderVideoRenderer, ExoPlayerBuilder } from '@exoweb/exoplayer';
import {
  FakeAdaptiveMediaSource,
  FakeAudioSink,
  FakeClock,
  FakeDecoderFactory,
  FakeLink,
  fakePicture,
  FakeVideoSink,
  runPlayerUntil,
} from '@exoweb/test-utils';
import { connect } from '../playlist/remote-rig';

export const SAMPLE_RATE = 4000;
export const TONE_HZ = 110;
const PACKET_MS = 200;

function tone({ origin }) {
  const start = (origin.timeUs / 1e6) * SAMPLE_RATE;
  const sound = new Float32Array((PACKET_MS * SAMPLE_RATE) / 1000);
  for (let i = 0; i < sound.length; i++) sound[i] = 0.5 * Math.sin((2 * Math.PI * TONE_HZ * (start + i)) / SAMPLE_RATE);
  return { sampleRate: SAMPLE_RATE, channels: [sound] };
}

/** The whole engine, with its real renderers, on a made-up live stream: 2 s segments, and 6 s behind by default. */
export class LiveRig {
  clock = new FakeClock();
  link = new FakeLink({ clock: this.clock, trace: 10e6 });
  screen = new FakeVideoSink({ clock: this.clock });
  speaker = new FakeAudioSink({ device: { sampleRate: SAMPLE_RATE, channelCount: 1 } });
  sources = [];
  /** The reason of each discontinuity. */
  jumps = [];
  /** How often playback has gone from ready to buffering, seeks included. */
  stallCount = 0;
  /** Each speed that the sound has been made at. */
  speeds = [1];

  /** An item's `stream` overrides the options. With `pageDelayMs`, `player` is on a page that far from the engine. */
  constructor({ live, items = [{}], start, pageDelayMs, configure, wrap = (source) => source, ...options } = {}) {
    const { clock, link } = this;
    const decoders = (createOutput) => [new FakeDecoderFactory({ clock, createOutput })];
    const audio = new DecoderAudioRenderer({ decoderFactories: decoders(tone), sink: this.speaker });
    const video = new DecoderVideoRenderer({ decoderFactories: decoders(fakePicture), sink: this.screen });
    const createMediaSource = (mediaItem) => {
      const source = new FakeAdaptiveMediaSource({
        clock,
        mediaItem,
        ladder: [400_000],
        audio: 'none',
        segmentMs: 2000,
        frameMs: 500,
        packetMs: PACKET_MS,
        network: { link, delayMs: 20, chunkBytes: 1e6 },
        live: { windowMs: 30_000, ageMs: 100_000, ...live },
        ...options,
        ...mediaItem.stream,
      });
      this.sources.push(source);
      return wrap(source);
    };
    const builder = new ExoPlayerBuilder()
      .setClock(clock)
      .setRenderersFactory(() => [video, audio])
      .setMediaSourceFactory({ createMediaSource });
    configure?.(builder);
    const engine = (this.engine = builder.build());
    Object.assign(this, pageDelayMs === undefined ? { page: engine } : connect(engine, clock, pageDelayMs));
    const player = (this.player = this.page);

    const follow = audio.onSettingsChanged.bind(audio);
    audio.onSettingsChanged = () => {
      follow();
      const { speed } = audio.host.settings.playbackParameters;
      if (speed !== this.speeds.at(-1)) this.speeds.push(speed);
    };
    let state;
    player.on('playbackState', (next) => {
      if (state === 'ready' && next === 'buffering') this.stallCount++;
      state = next;
    });
    player.on('positionDiscontinuity', ({ reason }) => this.jumps.push(reason));
    player.setMediaItems(
      items.map((item, index) => ({ uri: `fake:${index}`, id: `${index}`, ...item })),
      start,
    );
    player.prepare();
    player.play();
  }

  /** How far the picture on screen is behind the encoder. It is right to a frame. */
  get shownOffsetMs() {
    return (this.sources.at(-1).liveEdgeUs - this.screen.current.image.origin.timeUs) / 1000;
  }

  runUntil(goal) {
    return runPlayerUntil(this.player, this.clock, goal);
  }

  async run(durationMs) {
    await this.clock.advance(durationMs);
    if (this.player.error) throw this.player.error;
  }

  async pauseFor(durationMs) {
    this.player.pause();
    await this.run(durationMs);
    this.player.play();
  }

  async cutLinkFor(durationMs) {
    this.link.bitsPerSecond = 0;
    await this.run(durationMs);
    this.link.bitsPerSecond = 10e6;
  }
}

/** The lowest and highest values that `toSatisfy` accepts. */
export const between = (min, max) => (value) => value >= min && value <= max;
