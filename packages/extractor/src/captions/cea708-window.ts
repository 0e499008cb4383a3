import type { Cue, CueAnchor, CueStyle } from '@exoweb/common';
import { findExtent, toStyledText, type Row } from './cells';

const MAX_COLUMNS: number = 64;
/** Absolute anchors are on this grid, which is that of a wide picture. Relative ones are in hundredths. */
const ANCHOR_ROWS: number = 74;
const ANCHOR_COLUMNS: number = 209;
const MARGIN: number = 0.05;
const ANCHORS: readonly CueAnchor[] = ['start', 'middle', 'end'];
/** Full justification is shown as left. */
const JUSTIFICATIONS: readonly Cue['textAlign'][] = ['left', 'right', 'center', 'left'];
/** Solid, flashing (shown as solid), translucent and transparent. */
const OPACITIES: readonly string[] = ['', '', '80', '00'];
const PEN_SIZES: readonly (number | undefined)[] = [0.8, undefined, 1.25];
const WHITE: string = '#ffffff';
const BLACK: string = '#000000';

type Placement = Pick<Cue, 'line' | 'lineAnchor' | 'position' | 'positionAnchor' | 'zIndex'>;

/** One of a CEA-708 service's eight windows. Each command's method takes its parameter bytes. */
export class Cea708Window {
  isVisible: boolean = false;
  #placement: Placement = {};
  #rows: Row[] = [];
  #row: number = 0;
  #column: number = 0;
  #textAlign: Cue['textAlign'] = 'left';
  #fill: string = BLACK;
  #attributes: CueStyle = {};
  #colors: CueStyle = {};

  /** A window is defined again and again, so that a decoder can join at any time. That keeps its text. */
  define([flags = 0, vertical = 0, horizontal = 0, shape = 0, , styles = 0]: readonly number[]): void {
    this.isVisible = (flags & 0x20) !== 0;
    const [rows, columns] = vertical & 0x80 ? [99, 99] : [ANCHOR_ROWS, ANCHOR_COLUMNS];
    const anchor = Math.min(shape >> 4, 8);
    this.#placement = {
      line: { value: toFraction((vertical & 0x7f) / rows), unit: 'fraction' },
      lineAnchor: ANCHORS[Math.floor(anchor / 3)],
      position: toFraction(horizontal / columns),
      positionAnchor: ANCHORS[anchor % 3],
      zIndex: 7 - (flags & 7),
    };
    const rowCount = (shape & 0x0f) + 1;
    const dropped = Math.max(0, this.#row + 1 - rowCount);
    this.#rows = Array.from({ length: rowCount }, (_, row) => this.#rows[row + dropped] ?? []);
    this.#row -= dropped;

    // Style zero keeps what the window has.
    const [windowStyle, penStyle] = [(styles >> 3) & 7, styles & 7];
    if (windowStyle > 0) {
      this.#textAlign = windowStyle === 3 || windowStyle === 6 ? 'center' : 'left';
      this.#fill = windowStyle === 2 || windowStyle === 5 ? `${BLACK}00` : BLACK;
    }
    if (penStyle > 0) {
      this.#attributes = {};
      this.#colors = penStyle >= 6 ? { backgroundColor: `${BLACK}00`, outlineColor: BLACK } : {};
    }
  }

  setAttributes([fill = 0, , layout = 0]: readonly number[]): void {
    this.#fill = toColor(fill);
    this.#textAlign = JUSTIFICATIONS[layout & 3];
  }

  setPenAttributes([shape = 0, face = 0]: readonly number[]): void {
    const size = PEN_SIZES[shape & 3];
    this.#attributes = {
      ...(size && { fontSize: { value: size, unit: 'em' } }),
      ...((face & 0x80) !== 0 && { isItalic: true }),
      ...((face & 0x40) !== 0 && { isUnderlined: true }),
    };
  }

  setPenColor([foreground = 0, background = 0]: readonly number[]): void {
    const [color, backgroundColor] = [toColor(foreground), toColor(background)];
    this.#colors = { ...(color !== WHITE && { color }), ...(backgroundColor !== BLACK && { backgroundColor }) };
  }

  setPenLocation([row = 0, column = 0]: readonly number[]): void {
    this.#row = Math.min(row & 0x0f, this.#rows.length - 1);
    this.#column = column & 0x3f;
  }

  write(character: string): void {
    if (this.#column >= MAX_COLUMNS) return;
    this.#rows[this.#row]![this.#column++] = { character, style: { ...this.#attributes, ...this.#colors } };
  }

  backspace(): void {
    if (this.#column > 0) this.#rows[this.#row]![--this.#column] = undefined;
  }

  carriageReturn(): void {
    this.#column = 0;
    if (this.#row < this.#rows.length - 1) this.#row++;
    else this.#rows = [...this.#rows.slice(1), []];
  }

  clearRow(): void {
    this.#rows[this.#row] = [];
    this.#column = 0;
  }

  clear(): void {
    this.#rows = this.#rows.map(() => []);
    this.#row = this.#column = 0;
  }

  toCue(): Cue | undefined {
    const extents = this.#rows.map(findExtent);
    const top = extents.findIndex(Boolean);
    if (!this.isVisible || top < 0) return undefined;
    const rows = this.#rows.slice(top, extents.findLastIndex(Boolean) + 1);
    const left = Math.min(...extents.map((extent) => extent?.start ?? Infinity));
    return {
      ...toStyledText(rows, this.#textAlign === 'left' ? left : undefined),
      ...this.#placement,
      textAlign: this.#textAlign,
      ...(this.#fill !== BLACK && { windowColor: this.#fill }),
    };
  }
}

/** Two bits each of opacity, red, green and blue. Decoders with few colours take 2 as full, so encoders send it for that. */
function toColor(code: number): string {
  const levels = [4, 2, 0].map((shift) => ['00', '55', 'ff', 'ff'][(code >> shift) & 3]);
  return `#${levels.join('')}${OPACITIES[code >> 6]}`;
}

function toFraction(ofGrid: number): number {
  return MARGIN + (1 - 2 * MARGIN) * Math.min(1, ofGrid);
}
