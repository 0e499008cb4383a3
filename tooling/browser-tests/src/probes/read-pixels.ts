import { readFrame, type FrameReading } from '@exoweb/fixtures/signal';

let thumbnail: OffscreenCanvasRenderingContext2D | undefined;

/** Reads the frame in a video, canvas or VideoFrame from a small copy, which is cheap enough for every frame. */
export function readImage(image: CanvasImageSource): FrameReading | undefined {
  const size = 128;
  thumbnail ??= createContext(size, size);
  thumbnail.clearRect(0, 0, size, size);
  thumbnail.drawImage(image, 0, 0, size, size);
  return readFrame(thumbnail.getImageData(0, 0, size, size));
}

/** Reads the frame in one rectangle of a base64 PNG. */
export async function readScreenshot(png: string, rectangle: DOMRect): Promise<FrameReading | undefined> {
  const bitmap = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (char) => char.charCodeAt(0))]));
  const context = createContext(bitmap.width, bitmap.height);
  context.drawImage(bitmap, 0, 0);
  bitmap.close();
  return readFrame(context.getImageData(rectangle.x, rectangle.y, rectangle.width, rectangle.height));
}

function createContext(width: number, height: number): OffscreenCanvasRenderingContext2D {
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('The browser gave no 2D context');
  return context;
}
