import { PlaybackError, type Format, type VideoSize } from '@exoweb/common';
import type { VideoPicture, VideoSink } from '@exoweb/exoplayer';

/** Draws frames on an OffscreenCanvas of the picture's size. The page scales the canvas. */
export class CanvasSink implements VideoSink {
  #context: OffscreenCanvasRenderingContext2D | undefined;

  constructor(canvas: OffscreenCanvas) {
    const context = canvas.getContext('2d', { alpha: false });
    if (!context) throw new PlaybackError('video-output-failed', 'the canvas has no 2D context');
    this.#context = context;
  }

  show(picture: VideoPicture, { rotationDegrees = 0, isMirrored = false }: Format, { width, height }: VideoSize): void {
    const context = this.#context;
    if (!context) return;
    const { canvas } = context;
    if (canvas.width !== width) canvas.width = width;
    if (canvas.height !== height) canvas.height = height;

    const [drawnWidth, drawnHeight] = rotationDegrees % 180 === 0 ? [width, height] : [height, width];
    context.setTransform(isMirrored ? -1 : 1, 0, 0, 1, width / 2, height / 2);
    context.rotate((rotationDegrees * Math.PI) / 180);
    context.drawImage(picture.image as VideoFrame, -drawnWidth / 2, -drawnHeight / 2, drawnWidth, drawnHeight);
  }

  clear(): void {
    const context = this.#context;
    context?.resetTransform();
    context?.clearRect(0, 0, context.canvas.width, context.canvas.height);
  }

  release(): void {
    this.clear();
    this.#context = undefined;
  }
}
