import { PlaybackError } from '@exoweb/common';
import type { AudioDevice } from '@exoweb/exoplayer';
import type { AudioOutputHandle, OutputStatus, PageMessage, SinkRequest } from './messages';

/** Options for `createAudioOutput`. */
export interface AudioOutputOptions {
  /** Where `audio-worklet.js` is served, if not where the bundler or this package put it. */
  readonly workletUrl?: string | URL;
}

/** The page's half of sound output: an AudioContext, and the worklet that a sink plays through. */
export interface AudioOutput {
  /** For `createAudioSink`, on any thread. */
  readonly handle: AudioOutputHandle;
  /** What to transfer when `handle` is posted. */
  readonly transfer: readonly Transferable[];
  /** Call it when playback is asked for, in the same task, so that the browser can count the user's gesture. */
  resume(): void;
  /** Closes the context, and frees everything. */
  dispose(): void;
}

const GESTURES: readonly string[] = ['pointerdown', 'pointerup', 'click', 'keydown'];
// Waits are counted in checks rather than measured, so that a busy page is not taken for a dead device.
const CHECK_MS = 100;
/** A device tells its latency only after its first buffer, and sound that joins playback needs it soon. */
const FIRST_CHECK_MS = 30;
/** Once all is well, there is only the latency to watch. */
const STEADY_CHECK_MS = 500;
const DEVICE_TIMEOUT_CHECKS = 30;
const MODULE_TIMEOUT_CHECKS = 100;
const IDLE_CHECKS = 5;

/** Makes an audio output. It opens the device only when its sink expects sound, or a user's gesture starts playback. */
export function createAudioOutput({ workletUrl }: AudioOutputOptions = {}): AudioOutput {
  return new ContextOutput(workletUrl ?? new URL('./audio-worklet.js', import.meta.url));
}

class ContextOutput implements AudioOutput {
  readonly handle: AudioOutputHandle;
  readonly transfer: readonly Transferable[];
  readonly #workletUrl: string | URL;
  readonly #port: MessagePort;
  /** Aborts when the output is disposed of, or has failed for good. */
  readonly #life: AbortController = new AbortController();
  #context: AudioContext | undefined;
  #worklet: { readonly node: AudioWorkletNode; readonly device: AudioDevice } | undefined;
  #status: OutputStatus = { state: 'starting' };
  #isActive: boolean = false;
  /** Whether the context is suspended only because nothing plays. */
  #isResting: boolean = false;
  #mayPlay: boolean = true;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #lastContextTime: number = 0;
  #stalledChecks: number = 0;
  #loadingChecks: number = 0;
  #idleChecks: number = 0;

  constructor(workletUrl: string | URL) {
    const { port1, port2 } = new MessageChannel();
    this.#workletUrl = workletUrl;
    this.handle = { port: port2 };
    this.transfer = [port2];
    this.#port = port1;
    port1.onmessage = ({ data }: MessageEvent<SinkRequest>): void => {
      if (data !== 'prepare') this.#isActive = data === 'active';
      if (!this.#context) this.#openOnce();
      else if (data !== 'inactive') this.resume();
    };
  }

  resume(): void {
    const context = this.#context;
    if (this.#life.signal.aborted) return;
    if (!context) {
      // Safari honours a gesture only briefly. Opening a device blocks, so let the first request go out before it.
      if (navigator.userActivation?.isActive) setTimeout(() => this.#openOnce(), 0);
      return;
    }
    const wasResting = this.#isResting;
    this.#isResting = false;
    this.#idleChecks = 0;
    if (context.state === 'running' && !wasResting) return;
    this.#mayPlay = mayPlaySound();
    if (this.#mayPlay && this.#status.state === 'blocked') this.#report({ state: 'starting' });
    // The promise stays pending for as long as the browser refuses, so the checks decide.
    context.resume().catch(() => undefined);
    this.#stalledChecks = 0;
    this.#checkIn(CHECK_MS);
  }

  dispose(): void {
    this.#close();
    this.#port.onmessage = null;
    this.#port.close();
  }

  #openOnce(): void {
    if (!this.#context && !this.#life.signal.aborted) this.#open().catch((thrown: unknown) => this.#fail(thrown));
  }

  async #open(): Promise<void> {
    if (!isSecureContext) {
      throw new PlaybackError('insecure-context', 'sound needs a page served over HTTPS or from localhost');
    }
    const { signal } = this.#life;
    const context = (this.#context = new AudioContext({ latencyHint: 'balanced' }));
    const loading = context.audioWorklet.addModule(this.#workletUrl);
    context.addEventListener('statechange', () => this.#onStateChange(context), { signal });
    const onGesture = (): void => {
      if (this.#status.state !== 'ready') this.resume();
    };
    for (const type of GESTURES) addEventListener(type, onGesture, { capture: true, passive: true, signal });
    this.#checkIn(CHECK_MS);
    this.resume();
    await loading.catch((cause: unknown) => {
      const uri = String(this.#workletUrl);
      throw new PlaybackError('audio-output-failed', `could not load the audio worklet from ${uri}`, { uri, cause });
    });
    if (signal.aborted) return;

    const { destination, sampleRate } = context;
    const channelCount = ([8, 6, 4] as const).find((count) => count <= destination.maxChannelCount) ?? 2;
    if (channelCount > 2) destination.channelCount = channelCount;
    const node = new AudioWorkletNode(context, 'exoweb-queue', {
      numberOfInputs: 0,
      outputChannelCount: [channelCount],
    });
    node.onprocessorerror = (): void => this.#fail('the audio worklet has crashed');
    node.connect(destination);
    const { port1, port2 } = new MessageChannel();
    node.port.postMessage(port1, [port1]);
    this.#port.postMessage({ workletPort: port2 } satisfies PageMessage, [port2]);
    this.#worklet = { node, device: { sampleRate, channelCount } };
    this.#onStateChange(context);
  }

  #onStateChange(context: AudioContext): void {
    if (this.#isResting) return;
    if (context.state !== 'running') return this.resume();
    this.#reportRunning(context);
    this.#lastContextTime = context.currentTime;
    this.#checkIn(FIRST_CHECK_MS);
  }

  #checkIn(delayMs: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#check(this.#context!), delayMs);
  }

  #check(context: AudioContext): void {
    const isRunning = context.state === 'running';
    const isRendering = isRunning && context.currentTime !== this.#lastContextTime;
    this.#lastContextTime = context.currentTime;
    if (!isRendering) {
      // An interruption, such as a phone call, also ends with a gesture or a change of state.
      if (!isRunning && (!this.#mayPlay || context.state === 'interrupted')) return this.#report({ state: 'blocked' });
      if (++this.#stalledChecks === DEVICE_TIMEOUT_CHECKS) this.#reportFailure('no audio device has started');
      return this.#checkIn(this.#stalledChecks < DEVICE_TIMEOUT_CHECKS ? CHECK_MS : STEADY_CHECK_MS);
    }
    this.#stalledChecks = 0;
    this.#reportRunning(context);
    if (!this.#worklet && ++this.#loadingChecks <= MODULE_TIMEOUT_CHECKS) {
      if (this.#loadingChecks === MODULE_TIMEOUT_CHECKS) this.#reportFailure('the audio worklet has not loaded');
      return this.#checkIn(CHECK_MS);
    }
    this.#idleChecks = this.#isActive || !this.#worklet ? 0 : this.#idleChecks + 1;
    if (this.#idleChecks < IDLE_CHECKS) return this.#checkIn(STEADY_CHECK_MS);
    this.#isResting = true;
    context.suspend().catch(() => undefined);
  }

  #reportRunning(context: AudioContext): void {
    const status = this.#status;
    if (!this.#worklet) return status.state === 'blocked' ? this.#report({ state: 'starting' }) : undefined;
    // Safari before 18.4 has no outputLatency.
    const latencyMs = (context.baseLatency + (context.outputLatency || 0)) * 1000;
    if (status.state === 'ready' && Math.abs(status.latencyMs - latencyMs) < 2) return;
    this.#report({ state: 'ready', device: this.#worklet.device, latencyMs });
  }

  #report(status: OutputStatus): void {
    this.#status = status;
    this.#port.postMessage(status satisfies PageMessage);
  }

  #reportFailure(cause: unknown): void {
    this.#report({ state: 'failed', error: PlaybackError.from(cause, 'audio-output-failed').toJSON() });
  }

  #fail(cause: unknown): void {
    if (!this.#life.signal.aborted) this.#reportFailure(cause);
    this.#close();
  }

  #close(): void {
    if (this.#life.signal.aborted) return;
    this.#life.abort();
    clearTimeout(this.#timer);
    this.#worklet?.node.port.postMessage('close');
    this.#worklet?.node.disconnect();
    this.#context?.close().catch(() => undefined);
  }
}

/**
 * Whether the autoplay policy allows sound now. A context looks the same whether it is refused or merely starting, but
 * a media element that is refused stays paused, and tells so at once.
 */
function mayPlaySound(): boolean {
  const probe = new Audio();
  probe.play().catch(() => undefined);
  const isAllowed = !probe.paused;
  probe.pause();
  return isAllowed;
}
