import type { FrameReading } from '@exoweb/fixtures/signal';
import { readImage } from './read-pixels';

/** One picture that was shown. */
export interface ShownFrame {
  /** Undefined for a picture that is no fixture frame, such as a blank flash. A surface's first blank is left out. */
  readonly number: number | undefined;
  readonly clipId: number | undefined;
  /** On the page's performance clock: when a track delivered it, a video expected to show it, or a canvas held it. */
  readonly timeMs: number;
  /** Where it was seen. A `track` gives every frame; the other two can miss one on a busy machine. */
  readonly source: 'track' | 'video' | 'canvas';
}

/** How to record frames. */
export interface RecordOptions {
  /** False reads a `<video>` fed by a stream as it presents frames, rather than as its track delivers them. */
  readonly readsTrack?: boolean;
}

declare const MediaStreamTrackProcessor: new (init: { track: MediaStreamTrack; maxBufferSize: number }) => {
  readonly readable: ReadableStream<VideoFrame>;
};

type Surface = HTMLVideoElement | HTMLCanvasElement;

const POLL_INTERVAL_MS: number = 5;

/** Calls back as soon as any media element is given a stream, so that a recorder does not miss its first frame. */
export function watchStreamChanges(onChange: () => void): void {
  const original = Object.getOwnPropertyDescriptor(HTMLMediaElement.prototype, 'srcObject');
  Object.defineProperty(HTMLMediaElement.prototype, 'srcObject', {
    ...original,
    set(this: HTMLMediaElement, value: unknown): void {
      original?.set?.call(this, value);
      onChange();
    },
  });
}

/** Records what the videos and canvases inside a container show. It runs on the page's thread, and blocks with it. */
export class FrameRecorder {
  /** The record so far. */
  readonly frames: ShownFrame[] = [];
  readonly #container: Element;
  readonly #readsTrack: boolean;
  readonly #observer: MutationObserver = new MutationObserver(() => this.scan());
  readonly #timer: number = window.setInterval(() => this.scan(), POLL_INTERVAL_MS);
  readonly #watchers: Map<HTMLVideoElement | MediaStreamTrack, () => void> = new Map();
  readonly #lastOnCanvas: WeakMap<HTMLCanvasElement, FrameReading | undefined> = new WeakMap();

  constructor(container: Element, { readsTrack = true }: RecordOptions) {
    this.#container = container;
    this.#readsTrack = readsTrack;
    this.#observer.observe(container, { childList: true, subtree: true });
    this.scan();
  }

  /** Reads each canvas, and starts or stops watching videos as they come and go. */
  scan(): void {
    const present = new Set<HTMLVideoElement | MediaStreamTrack>();
    for (const surface of findSurfaces(this.#container)) {
      if (surface instanceof HTMLCanvasElement) {
        this.#readCanvas(surface);
        continue;
      }
      const stream = this.#readsTrack && surface.srcObject instanceof MediaStream ? surface.srcObject : undefined;
      const source = stream?.getVideoTracks()[0] ?? surface;
      present.add(source);
      if (this.#watchers.has(source)) continue;
      this.#watchers.set(
        source,
        source instanceof HTMLVideoElement ? this.#watchVideo(source) : this.#watchTrack(source),
      );
    }
    for (const [source, stop] of this.#watchers) {
      if (present.has(source)) continue;
      stop();
      this.#watchers.delete(source);
    }
  }

  /** Stops recording. */
  stop(): void {
    window.clearInterval(this.#timer);
    this.#observer.disconnect();
    for (const stop of this.#watchers.values()) stop();
  }

  #readCanvas(canvas: HTMLCanvasElement): void {
    const timeMs = performance.now();
    const reading = canvas.width > 0 && canvas.height > 0 ? readImage(canvas) : undefined;
    const last = this.#lastOnCanvas.get(canvas);
    if (reading?.number !== last?.number || reading?.clipId !== last?.clipId) this.#add(reading, timeMs, 'canvas');
    this.#lastOnCanvas.set(canvas, reading);
  }

  #watchVideo(video: HTMLVideoElement): () => void {
    const onFrame: VideoFrameRequestCallback = (_, metadata) => {
      const reading = readImage(video);
      const last = this.frames.at(-1);
      // A late callback reads the next frame's pixels, and the callback after it reads them again.
      if (!last || reading?.number !== last.number || reading?.clipId !== last.clipId) {
        this.#add(reading, metadata.expectedDisplayTime, 'video');
      }
      handle = video.requestVideoFrameCallback(onFrame);
    };
    let handle = video.requestVideoFrameCallback(onFrame);
    return () => video.cancelVideoFrameCallback(handle);
  }

  #watchTrack(track: MediaStreamTrack): () => void {
    const clone = track.clone();
    const write = (frame: VideoFrame): void => {
      const timeMs = performance.now();
      this.#add(readImage(frame), timeMs, 'track');
      frame.close();
    };
    // The buffer keeps 4 s of frames while the page is blocked. They are then recorded in order, but with late times.
    void new MediaStreamTrackProcessor({ track: clone, maxBufferSize: 120 }).readable.pipeTo(
      new WritableStream({ write }),
    );
    return () => clone.stop();
  }

  #add(reading: FrameReading | undefined, timeMs: number, source: ShownFrame['source']): void {
    this.frames.push({ number: reading?.number, clipId: reading?.clipId, timeMs, source });
  }
}

function findSurfaces(element: Element): Surface[] {
  if (element instanceof HTMLVideoElement || element instanceof HTMLCanvasElement) return [element];
  return [...element.children, ...(element.shadowRoot?.children ?? [])].flatMap(findSurfaces);
}
