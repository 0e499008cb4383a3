/** Safari's Audio Session API. */
interface AudioSessionNavigator {
  readonly audioSession?: { type: string };
}

/**
 * Firefox ignores an element whose samples stay under -72 dB, so the silence is a constant level of -66 dB. Being
 * constant, it makes no sound. `silence.flac` holds a minute of the same (ffmpeg's `aevalsrc=1/2048:s=48000:d=60`), which
 * also keeps it above the 4 KB under which bundlers turn a file into a `data:` URI.
 */
const LEVEL: number = 16;
/** Takes that level below the last bit of 16-bit sound. At zero, browsers would count the element as muted. */
const VOLUME: number = 0.01;

/** The anchors that need the page's audio session to stay of the type that one of them set. */
const typeHolders: Set<SessionAnchor> = new Set();

/**
 * An `<audio>` that loops silence. Browsers give the lock screen and the media keys to an unmuted media element with
 * over 5 s of sound. Web Audio is not enough in Firefox, nor in any but a recent Chromium.
 */
export class SessionAnchor {
  readonly #audio: HTMLAudioElement = new Audio();
  readonly #listening: AbortController = new AbortController();
  #objectUrl: string | undefined;
  #isPlaying: boolean = false;

  /** `onSystemChange` is called when the system pauses or resumes the element, as for a phone call. */
  constructor(uri: string | undefined, onSystemChange: (isPlaying: boolean) => void) {
    const audio = this.#audio;
    const { signal } = this.#listening;
    const notice = (): void => {
      if (audio.error || audio.paused !== this.#isPlaying) return;
      this.#isPlaying = !audio.paused;
      onSystemChange(this.#isPlaying);
    };
    audio.addEventListener('pause', notice, { signal });
    audio.addEventListener('play', notice, { signal });
    audio.addEventListener('error', () => this.#useGeneratedSilence(), { signal, once: true });
    audio.loop = true;
    audio.volume = VOLUME;
    audio.disableRemotePlayback = true;
    // A file comes first, as a policy of `default-src 'self'` refuses `blob:` and `data:`.
    audio.src = uri ?? new URL('./silence.flac', import.meta.url).href;
    // Safari lets an element play later if it was loaded during a gesture.
    audio.load();
  }

  setPlaying(isPlaying: boolean): void {
    if (isPlaying === this.#isPlaying) return;
    this.#isPlaying = isPlaying;
    if (isPlaying) this.#play();
    else this.#audio.pause();
  }

  /** Unloads the element, which is what takes the controls off the lock screen. */
  release(): void {
    this.#listening.abort();
    this.#audio.removeAttribute('src');
    this.#audio.load();
    if (this.#objectUrl) URL.revokeObjectURL(this.#objectUrl);
    if (typeHolders.delete(this) && typeHolders.size === 0)
      (navigator as AudioSessionNavigator).audioSession!.type = 'auto';
  }

  #play(): void {
    // Otherwise iOS treats Web Audio as a sound effect, which the ring switch and the lock screen silence.
    const { audioSession } = navigator as AudioSessionNavigator;
    if (audioSession && (audioSession.type === 'auto' || typeHolders.size > 0)) {
      audioSession.type = 'playback';
      typeHolders.add(this);
    }
    this.#audio.play().catch((thrown: DOMException) => {
      // Without a gesture yet: the next call tries again.
      if (thrown.name === 'NotAllowedError') this.#isPlaying = false;
    });
  }

  /** For an app whose bundler did not copy the file. */
  #useGeneratedSilence(): void {
    this.#audio.src = this.#objectUrl = URL.createObjectURL(createSilentWav());
    if (this.#isPlaying) this.#play();
  }
}

function createSilentWav(): Blob {
  const sampleRate = 8000;
  const samples = new Int16Array(10 * sampleRate).fill(LEVEL);
  const size = samples.byteLength;
  const pcmMono = Uint16Array.of(1, 1);
  const twoBytesOf16Bits = Uint16Array.of(2, 16);
  const format = ['fmt ', Uint32Array.of(16), pcmMono, Uint32Array.of(sampleRate, 2 * sampleRate), twoBytesOf16Bits];
  const parts = ['RIFF', Uint32Array.of(36 + size), 'WAVE', ...format, 'data', Uint32Array.of(size), samples];
  return new Blob(parts, { type: 'audio/wav' });
}
