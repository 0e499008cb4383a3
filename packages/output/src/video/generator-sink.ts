import type { Format, VideoSize } from '@exoweb/common';
import type { VideoPicture, VideoSink } from '@exoweb/exoplayer';

interface OrientedFrameInit extends VideoFrameInit {
  rotation?: number;
  flip?: boolean;
}

/** Writes frames to the track of a `<video>`. No pixel is copied: each write is another reference to the picture. */
export class GeneratorSink implements VideoSink {
  #writer: WritableStreamDefaultWriter<VideoFrame> | undefined;
  /** The size of the picture on screen. */
  #size: VideoSize | undefined;

  constructor(writable: WritableStream<VideoFrame>) {
    this.#writer = writable.getWriter();
  }

  show(picture: VideoPicture, { rotationDegrees = 0, isMirrored = false }: Format, size: VideoSize): void {
    if (!this.#writer) return;
    const init: OrientedFrameInit = {
      timestamp: picture.timeUs,
      rotation: rotationDegrees,
      flip: isMirrored,
      displayWidth: size.width,
      displayHeight: size.height,
    };
    this.#write(this.#writer, new VideoFrame(picture.image as VideoFrame, init));
    this.#size = size;
  }

  clear(): void {
    if (!this.#writer || !this.#size) return;
    // A track cannot be emptied, so black takes the picture's place, in its shape so that the page does not move.
    const black = new VideoFrame(new Uint8Array([16, 16, 16, 16, 128, 128]), {
      format: 'I420',
      timestamp: 0,
      codedWidth: 2,
      codedHeight: 2,
      displayWidth: this.#size.width,
      displayHeight: this.#size.height,
    });
    this.#write(this.#writer, black);
    this.#size = undefined;
  }

  release(): void {
    this.clear();
    this.#writer?.close().catch(() => undefined);
    this.#writer = undefined;
  }

  #write(writer: WritableStreamDefaultWriter<VideoFrame>, frame: VideoFrame): void {
    // The track closes a frame that it takes. It refuses them once the page has disposed of the output.
    writer.write(frame).catch(() => frame.close());
  }
}
