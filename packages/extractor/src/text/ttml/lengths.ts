import type { Format } from '@exoweb/common';
import type { Attributes } from './vocabulary';

/** Across the picture, or down it. */
export type Axis = 0 | 1;

const LENGTH = /^([+-]?(?:\d{1,9}(?:\.\d+)?|\.\d+))(px|%|c|em|rw|rh)$/;

/** Splits a length into its number and its unit. */
export function readLength(text: string | undefined): { readonly value: number; readonly unit: string } | undefined {
  const match = LENGTH.exec(text ?? '');
  return match ? { value: Number(match[1]), unit: match[2]! } : undefined;
}

/** The root container: the plane that a document's lengths are measured on. */
export class Plane {
  /** The height of a cell, which is the first size of text, if the document has chosen it. */
  readonly statedCellHeight: number | undefined;
  readonly #cells: readonly [number, number];
  readonly #pixels: readonly [number | undefined, number | undefined];

  constructor(root: Attributes, { width, height }: Format) {
    const pair = (name: string, pattern: RegExp): [number, number] | undefined => {
      const [, x, y] = (pattern.exec(root.get(name) ?? '') ?? []).map(Number);
      return x && y ? [x, y] : undefined;
    };
    const cells = pair('cellResolution', /^(\d{1,6})\s+(\d{1,6})$/);
    this.statedCellHeight = cells && 1 / cells[1];
    this.#cells = cells ?? [32, 15];
    this.#pixels = pair('extent', /^([\d.]{1,12})px\s+([\d.]{1,12})px$/) ?? [width, height];
  }

  /** A length as a fraction of the picture. Pixels have none if neither the document nor the track has a size. */
  fractionOf(text: string | undefined, axis: Axis): number | undefined {
    const length = readLength(text);
    if (!length) return undefined;
    const { value, unit } = length;
    const [width, height] = this.#pixels;
    const aspect = width && height ? width / height : 16 / 9;
    if (unit === 'px') return this.#pixels[axis] ? value / this.#pixels[axis] : undefined;
    if (unit === 'c') return value / this.#cells[axis];
    if (unit === 'em') return value / this.#cells[1] / (axis === 0 ? aspect : 1);
    if (unit === 'rw' && axis === 1) return (value / 100) * aspect;
    return value / 100 / (unit === 'rh' && axis === 0 ? aspect : 1);
  }

  /** Two lengths, across and down. */
  pairOf(text: string | undefined): readonly [number, number] | undefined {
    const [x, y] = (text ?? '').split(/\s+/, 2).map((length, axis) => this.fractionOf(length, axis as Axis));
    return x === undefined || y === undefined ? undefined : [x, y];
  }
}
