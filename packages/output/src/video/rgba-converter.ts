/** The weights of red and blue in luma. */
const LUMA_WEIGHTS: Readonly<Record<string, readonly [red: number, blue: number]>> = {
  bt709: [0.2126, 0.0722],
  bt470bg: [0.299, 0.114],
  smpte170m: [0.299, 0.114],
};

/** Primaries and transfer functions that are close enough to sRGB to be shown as they are. */
const STANDARD_COLORS: readonly (string | null)[] = [null, 'bt709', 'bt470bg', 'smpte170m', 'iec61966-2-1'];

const FRACTION_BITS = 14;
const ONE = 1 << FRACTION_BITS;

/** A channel can overshoot 0 to 255 by less than this on either side. A table clamps it without a branch. */
const OVERSHOOT = 384;

/** Whether `convert` takes this frame: 8-bit 4:2:0 in standard colours, which is nearly all video. */
export function isConvertible({ format, colorSpace: { matrix, primaries, transfer } }: VideoFrame): boolean {
  return (
    (format === 'I420' || format === 'NV12') &&
    (matrix === null || matrix in LUMA_WEIGHTS) &&
    STANDARD_COLORS.includes(primaries) &&
    STANDARD_COLORS.includes(transfer)
  );
}

/**
 * Turns frames into pixels for `putImageData`. `copyTo` could convert them, a little faster, but Chromium without a GPU
 * then waits for the page's thread on every frame, and a busy page would stop the worker and with it the sound.
 */
export class RgbaConverter {
  readonly #clamp: Uint8ClampedArray = Uint8ClampedArray.from({ length: 1024 }, (_, i) => i - OVERSHOOT);
  #planes: Uint8Array<ArrayBuffer> = new Uint8Array();
  #pixels: ImageData | undefined;

  /** Converts one frame at a time. The result is overwritten by the next call. */
  async convert(frame: VideoFrame): Promise<ImageData> {
    const { width, height } = frame.visibleRect!;
    const { matrix, fullRange } = frame.colorSpace;
    const byteLength = frame.allocationSize();
    if (this.#planes.length !== byteLength) this.#planes = new Uint8Array(byteLength);
    if (this.#pixels?.width !== width || this.#pixels.height !== height) this.#pixels = new ImageData(width, height);
    const layout = await frame.copyTo(this.#planes);
    this.#fill(this.#pixels, layout, LUMA_WEIGHTS[matrix ?? 'smpte170m']!, fullRange === true);
    return this.#pixels;
  }

  #fill(pixels: ImageData, layout: PlaneLayout[], [kr, kb]: readonly [number, number], isFullRange: boolean): void {
    const { width, height } = pixels;
    const out = new Int32Array(pixels.data.buffer);
    const planes = this.#planes;
    const clamp = this.#clamp;
    const [luma, blue, red] = layout as [PlaneLayout, PlaneLayout, PlaneLayout?];
    // NV12 has one plane for both chroma channels, interleaved.
    const chromaStep = red ? 1 : 2;
    const redDistance = red ? red.offset - blue.offset : 1;

    const lumaGain = Math.round(isFullRange ? ONE : (ONE * 255) / 219);
    const chromaGain = isFullRange ? ONE : (ONE * 255) / 224;
    const bias = OVERSHOOT * ONE + ONE / 2 - (isFullRange ? 0 : 16 * lumaGain);
    const vToRed = Math.round(chromaGain * 2 * (1 - kr));
    const uToBlue = Math.round(chromaGain * 2 * (1 - kb));
    const vToGreen = Math.round((vToRed * kr) / (1 - kr - kb));
    const uToGreen = Math.round((uToBlue * kb) / (1 - kr - kb));
    const pack = (y: number, r: number, g: number, b: number): number =>
      clamp[(y + r) >> FRACTION_BITS]! |
      (clamp[(y + g) >> FRACTION_BITS]! << 8) |
      (clamp[(y + b) >> FRACTION_BITS]! << 16) |
      (0xff << 24);

    for (let row = 0, target = 0; row < height; row++) {
      let source = luma.offset + row * luma.stride;
      let chroma = blue.offset + (row >> 1) * blue.stride;
      for (const end = target + width; target < end; chroma += chromaStep) {
        const u = planes[chroma]! - 128;
        const v = planes[chroma + redDistance]! - 128;
        const r = bias + vToRed * v;
        const g = bias - uToGreen * u - vToGreen * v;
        const b = bias + uToBlue * u;
        out[target++] = pack(planes[source++]! * lumaGain, r, g, b);
        if (target < end) out[target++] = pack(planes[source++]! * lumaGain, r, g, b);
      }
    }
  }
}
