import { PlaybackError, systemClock, type Format, type VideoSize } from '@exoweb/common';
import type { VideoPicture, VideoSink } from '@exoweb/exoplayer';
import { DrawMethodChooser, type DrawMethod } from './draw-method';
import { isConvertible, RgbaConverter } from './rgba-converter';
import { CANVAS_LATENCY_MS } from './screen-latency';

interface Job {
  readonly frame: VideoFrame;
  readonly format: Format;
  readonly size: VideoSize;
}

/** Up to this size, a copy of a frame from a software decoder costs too little for timing to tell the methods apart. */
const SMALL_FRAME_PIXELS = 640 * 480;

/** Draws frames on an OffscreenCanvas of the picture's size. The page scales the canvas. */
export class CanvasSink implements VideoSink {
  readonly latencyMs: number = CANVAS_LATENCY_MS;
  readonly #fixedMethod: DrawMethod | undefined;
  #context: OffscreenCanvasRenderingContext2D | undefined;
  #chooser: DrawMethodChooser = new DrawMethodChooser();
  /** The frame that is being copied, and the latest one behind it. The sink owns both. */
  #copying: Job | undefined;
  #waiting: Job | undefined;
  /** Whether the frame that is being copied has been overtaken by a clear or a drawn frame. */
  #isCopyStale: boolean = false;
  #converter: RgbaConverter | undefined;
  /** Holds pixels that have to be turned or stretched, which `putImageData` cannot do. */
  #scratch: OffscreenCanvasRenderingContext2D | undefined;

  constructor(canvas: OffscreenCanvas, method: DrawMethod | undefined) {
    this.#context = getContext(canvas);
    this.#fixedMethod = method;
  }

  show(picture: VideoPicture, format: Format, size: VideoSize): void {
    if (!this.#context) return;
    const frame = picture.image as VideoFrame;
    if (this.#methodFor(frame) === 'copy') {
      this.#waiting?.frame.close();
      this.#waiting = { frame: frame.clone(), format, size };
      if (!this.#copying) void this.#copyFrames();
      return;
    }
    this.#cancelCopies();
    const startMs = systemClock.nowMs();
    this.#draw(frame, format, size);
    this.#chooser.record('draw', systemClock.nowMs() - startMs);
  }

  clear(): void {
    this.#cancelCopies();
    this.#converter = this.#scratch = undefined;
    const context = this.#context;
    context?.resetTransform();
    context?.clearRect(0, 0, context.canvas.width, context.canvas.height);
  }

  release(): void {
    this.clear();
    this.#context = undefined;
  }

  #methodFor(frame: VideoFrame): DrawMethod {
    if (!isConvertible(frame)) return 'draw';
    const isSmall = frame.format === 'I420' && frame.codedWidth * frame.codedHeight <= SMALL_FRAME_PIXELS;
    return this.#fixedMethod ?? (isSmall ? 'copy' : this.#chooser.method);
  }

  #cancelCopies(): void {
    this.#isCopyStale = true;
    this.#waiting?.frame.close();
    this.#waiting = undefined;
  }

  async #copyFrames(): Promise<void> {
    while (this.#waiting) {
      const job = (this.#copying = this.#waiting);
      this.#waiting = undefined;
      this.#isCopyStale = false;
      const startMs = systemClock.nowMs();
      this.#converter ??= new RgbaConverter();
      const pixels = await this.#converter.convert(job.frame).catch(() => undefined);
      try {
        if (this.#isCopyStale) continue;
        if (pixels) this.#put(pixels, job);
        else this.#draw(job.frame, job.format, job.size);
        this.#chooser.record('copy', pixels ? systemClock.nowMs() - startMs : Infinity);
      } finally {
        job.frame.close();
        this.#copying = undefined;
      }
    }
  }

  #put(pixels: ImageData, { format, size }: Job): void {
    const { width, height } = pixels;
    if (!format.rotationDegrees && !format.isMirrored && size.width === width && size.height === height) {
      return this.#resize(size).putImageData(pixels, 0, 0);
    }
    if (this.#scratch?.canvas.width !== width || this.#scratch.canvas.height !== height) {
      this.#scratch = getContext(new OffscreenCanvas(width, height));
    }
    this.#scratch.putImageData(pixels, 0, 0);
    this.#draw(this.#scratch.canvas, format, size);
  }

  #draw(image: CanvasImageSource, { rotationDegrees = 0, isMirrored = false }: Format, size: VideoSize): void {
    const context = this.#resize(size);
    const [width, height] = rotationDegrees % 180 === 0 ? [size.width, size.height] : [size.height, size.width];
    context.setTransform(isMirrored ? -1 : 1, 0, 0, 1, size.width / 2, size.height / 2);
    context.rotate((rotationDegrees * Math.PI) / 180);
    context.drawImage(image, -width / 2, -height / 2, width, height);
  }

  #resize({ width, height }: VideoSize): OffscreenCanvasRenderingContext2D {
    const context = this.#context!;
    const { canvas } = context;
    if (canvas.width !== width || canvas.height !== height) {
      canvas.width = width;
      canvas.height = height;
      this.#chooser = new DrawMethodChooser();
    }
    return context;
  }
}

function getContext(canvas: OffscreenCanvas): OffscreenCanvasRenderingContext2D {
  const context = canvas.getContext('2d', { alpha: false });
  if (!context) throw new PlaybackError('video-output-failed', 'the canvas has no 2D context');
  return context;
}
