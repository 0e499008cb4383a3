// For a suite's page to import.
import { readFrame } from '@exoweb/fixtures/signal';

/** A rectangle of a screenshot, in its pixels. */
export type Area = readonly [x: number, y: number, width: number, height: number];

/** The frame number in each area of each base64 image, or null, which JSON can carry, where there is none. */
export async function readInsets(images: readonly string[], areas: readonly Area[]): Promise<(number | null)[][]> {
  const numbers: (number | null)[][] = [];
  for (const image of images) {
    const bitmap = await createImageBitmap(await (await fetch(`data:;base64,${image}`)).blob());
    const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext('2d', { willReadFrequently: true })!;
    context.drawImage(bitmap, 0, 0);
    bitmap.close();
    numbers.push(areas.map((area) => readFrame(context.getImageData(...area))?.number ?? null));
  }
  return numbers;
}
