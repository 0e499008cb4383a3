import type { FrameReading } from '@exoweb/fixtures/signal';
import { readImage } from './read-pixels';
import { REPORT_CHANNEL, type Stall, type ThreadReport } from './thread-probe';

/** One picture that was shown. */
export interface ShownFrame {
  /** Undefined for a picture that is no fixture frame, such as a blank flash. A surface's first blank is left out. */
  readonly number: number | undefined;
  readonly clipId: number | undefined;
  /** On the page's performance clock: when it was delivered or drawn, or a video or canvas element had it. */
  readonly timeMs: number;
  /** Where it was seen. A `track` or a `draw` gives every frame; the other two can miss one on a busy machine. */
  readonly source: 'track' | 'draw' | 'video' | 'canvas';
}

/** How to record frames. */
export interface RecordOptions {
  /** False reads each element as it presents frames, rather than as a track delivers them or a thread draws them. */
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

/** Records what the videos and canvases inside a container show. It runs on the page's thread. */
export class FrameRecorder {
  /** The record so far. */
  readonly frames: ShownFrame[] = [];
  /** The stalls so far, of every thread. */
  readonly stalls: Stall[] = [];
  readonly #channel: BroadcastChannel = new BroadcastChannel(REPORT_CHANNEL);
  readonly #container: Element;
  readonly #readsTrack: boolean;
  readonly #observer: MutationObserver = new MutationObserver(() => this.scan());
  readonly #timer: number = window.setInterval(() => this.scan(), POLL_INTERVAL_MS);
  readonly #watchers: Map<HTMLVideoElement | MediaStreamTrack, () => void> = new Map();
  readonly #lastOnCanvas: WeakMap<HTMLCanvasElement, FrameReading | undefined> = new WeakMap();

  constructor(container: Element, { readsTrack = true }: RecordOptions) {
    this.#container = container;
    this.#readsTrack = readsTrack;
    if (readsTrack) {
      this.#channel.onmessage = ({ data }: MessageEvent<ThreadReport>): void => this.#onReport(data);
      threadProbe.start();
    }
    this.#observer.observe(container, { childList: true, subtree: true });
    this.scan();
  }

  /** Polls each canvas if need be, and starts or stops watching videos as they come and go. */
  scan(): void {
    const present = new Set<HTMLVideoElement | MediaStreamTrack>();
    for (const surface of findSurfaces(this.#container)) {
      if (surface instanceof HTMLCanvasElement) {
        if (!this.#readsTrack) this.#readCanvas(surface);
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
    this.#channel.close();
    for (const stop of this.#watchers.values()) stop();
  }

  #onReport(report: ThreadReport): void {
    const { timeOrigin } = performance;
    if (report.type === 'stall') {
      this.stalls.push({ startMs: report.startMs - timeOrigin, endMs: report.endMs - timeOrigin });
    } else if (findSurfaces(this.#container).some((surface) => surface instanceof HTMLCanvasElement)) {
      // A transferred canvas does not say which element it came from.
      const { number, clipId, timeMs } = report;
      this.frames.push({ number, clipId, timeMs: timeMs - timeOrigin, source: 'draw' });
    }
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
