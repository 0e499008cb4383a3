import type { Cue, CueStyle, Format } from '@exoweb/common';
import { ByteReader } from '../../io/byte-reader';
import { boxesOf } from '../parsing/boxes';
import { colorOf } from '../parsing/color';
import { textOf } from '../parsing/document';
import { fontSizeOf } from '../parsing/styled-text';

/** A rectangle in the pixels of the track. */
export interface TextBox {
  readonly top: number;
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
}

interface StyleRecord {
  readonly start: number;
  readonly end: number;
  readonly fontId: number;
  readonly face: number;
  readonly size: number;
  readonly color: string;
}

const FIXED_BYTES = 30;
const VERTICAL_TEXT = 0x2_0000;
const FILLS_REGION = 0x4_0000;
/** The distance from the picture's edges of text that has no box. */
const MARGIN = 0.05;
const ANCHORS = ['start', 'middle', 'end'] as const;

/** The defaults of a tx3g track. */
export class SampleEntry {
  readonly #format: Format;
  readonly #flags: number;
  /** Each an index into `ANCHORS`. */
  readonly #column: number;
  readonly #row: number;
  readonly #background: string | undefined;
  readonly #box: TextBox;
  readonly #record: StyleRecord;
  readonly #fonts: Map<number, string> = new Map();

  /** A description that is absent or cut short gives plain text at the bottom. */
  constructor(format: Format) {
    const isWhole = format.description !== undefined && format.description.length >= FIXED_BYTES;
    const reader = new ByteReader(isWhole ? format.description : new Uint8Array(FIXED_BYTES), 'the tx3g entry');
    const justification = (): number => Math.min(reader.uint8(), 2);
    this.#format = format;
    this.#flags = reader.uint32();
    const [column, row] = [justification(), justification()];
    [this.#column, this.#row] = isWhole ? [column, row] : [1, 2];
    const background = readColor(reader);
    this.#background = background.slice(7) === '00' ? undefined : background;
    this.#box = readTextBox(reader);
    this.#record = readRecord(reader);
    try {
      for (const { type, body } of boxesOf(reader.bytes())) if (type === 'ftab') this.#readFonts(body);
    } catch {
      // The text can be shown without the names of its fonts.
    }
  }

  /** The look of text that no record covers. */
  get style(): CueStyle {
    return this.#styleOf(this.#record);
  }

  /** Reads a style record. Its range counts characters. */
  readStyle(reader: ByteReader): { readonly start: number; readonly end: number; readonly style: CueStyle } {
    const record = readRecord(reader);
    return { start: record.start, end: record.end, style: this.#styleOf(record) };
  }

  /** Where text goes in `box`, or in the track's own. */
  layout(box: TextBox = this.#box): Omit<Cue, 'text'> {
    const { width = 0, height = 0 } = this.#format;
    const windowColor = this.#flags & FILLS_REGION ? this.#background : undefined;
    if (this.#flags & VERTICAL_TEXT) return { windowColor, vertical: 'rl' };
    const fits = box.left >= 0 && box.top >= 0 && box.right <= width && box.bottom <= height;
    // A box that is the whole track says nothing, and the track is often only a strip of the picture.
    const isPart = box.right - box.left < width || box.bottom - box.top < height;
    const hasBox = fits && isPart && box.right > box.left && box.bottom > box.top;
    if (!hasBox && this.#column === 1 && this.#row === 2) return { windowColor };
    const [left, right] = hasBox ? [box.left / width, box.right / width] : [MARGIN, 1 - MARGIN];
    const [top, bottom] = hasBox ? [box.top / height, box.bottom / height] : [MARGIN, 1 - MARGIN];
    return {
      windowColor,
      line: { value: top + ((bottom - top) * this.#row) / 2, unit: 'fraction' },
      lineAnchor: ANCHORS[this.#row],
      position: left,
      positionAnchor: 'start',
      size: right - left,
      textAlign: (['left', 'center', 'right'] as const)[this.#column],
    };
  }

  #styleOf({ fontId, face, size, color }: StyleRecord): CueStyle {
    const font = this.#fonts.get(fontId);
    return {
      isBold: (face & 1) !== 0,
      isItalic: (face & 2) !== 0,
      isUnderlined: (face & 4) !== 0,
      // Muxers write white, or zeros, where the author chose nothing.
      color: color === '#00000000' || (color === '#ffffff' && color === this.#record.color) ? undefined : color,
      backgroundColor: this.#flags & FILLS_REGION ? undefined : this.#background,
      fontFamily: font && /^(?:serif|sans-serif|monospace)$/i.test(font) ? font.toLowerCase() : font,
      // Sizes are in pixels of a plane that muxers seldom state truly, so only their ratio to the default is of use.
      fontSize:
        size === this.#record.size || !this.#record.size ? undefined : fontSizeOf(size / this.#record.size, 'em'),
    };
  }

  #readFonts(table: Uint8Array): void {
    const reader = new ByteReader(table, 'the font table');
    for (let left = reader.uint16(); left > 0; left--) {
      this.#fonts.set(reader.uint16(), textOf(reader.bytes(reader.uint8())));
    }
  }
}

/** Reads the eight bytes of a box record. */
export function readTextBox(reader: ByteReader): TextBox {
  return { top: reader.int16(), left: reader.int16(), bottom: reader.int16(), right: reader.int16() };
}

function readRecord(reader: ByteReader): StyleRecord {
  return {
    start: reader.uint16(),
    end: reader.uint16(),
    fontId: reader.uint16(),
    face: reader.uint8(),
    size: reader.uint8(),
    color: readColor(reader),
  };
}

function readColor(reader: ByteReader): string {
  return colorOf(reader.uint8(), reader.uint8(), reader.uint8(), reader.uint8());
}
