import type { Cue } from '@exoweb/common';

const MAX_PIXELS: number = 4096 * 2304;
const PNG_SIGNATURE: number = 0x89504e47;

/** Makes a canvas that will show a cue's image, and sizes `box` for it. An `<img>` would need `blob:` in the page's CSP. */
export function drawImage({ data, mimeType, height }: NonNullable<Cue['image']>, box: HTMLElement): HTMLElement {
  const canvas = document.createElement('canvas');
  canvas.part.add('cue-image');
  canvas.height = 0;
  if (height !== undefined && height > 0) {
    box.style.height = `${100 * Math.min(height, 1)}%`;
    canvas.style.height = '100%';
  } else canvas.style.alignSelf = 'start';

  const show = (bitmap: ImageBitmap): void => {
    if (bitmap.width * bitmap.height > MAX_PIXELS) return bitmap.close();
    canvas.width = bitmap.width;
    canvas.height = bitmap.height;
    // With no size of its own, each of its pixels is one of the video's.
    box.style.inlineSize ||= `calc(100% * ${bitmap.width} / var(--video-width, 1920))`;
    canvas.getContext('bitmaprenderer')?.transferFromImageBitmap(bitmap);
  };
  const hide = (): void => void (box.style.display = 'none');
  if (statedPixelCount(data) > MAX_PIXELS) hide();
  else createImageBitmap(new Blob([data.slice()], { type: mimeType })).then(show, hide);
  return canvas;
}

/** What a PNG's header says, since a few kilobytes can decode to gigabytes. Zero for any other image. */
function statedPixelCount(data: Uint8Array): number {
  const view = new DataView(data.buffer, data.byteOffset, data.byteLength);
  return data.length >= 24 && view.getUint32(0) === PNG_SIGNATURE ? view.getUint32(16) * view.getUint32(20) : 0;
}
