import type { Cue, CueAnchor, CueStyle } from '@exoweb/common';
import { colorOf } from '../parsing/color';
import { fontSizeOf, scaleFontSize } from '../parsing/styled-text';

/** The size of the plane that a script's coordinates are on. */
export interface PlayResolution {
  readonly width: number;
  readonly height: number;
}

/** Distances from the picture's edges, as fractions of it. */
export interface Margins {
  readonly left: number;
  readonly right: number;
  readonly vertical: number;
}

/** The plane of a script that names none. */
export const DEFAULT_RESOLUTION: PlayResolution = { width: 384, height: 288 };

/** Longer names come before those that they start with. `\bord`, `\fscx` and the like match nothing. */
const TAG = /^(?:(fn|r)(.*)|(alpha|an|a|[134]?c|[134]a|fs|pos|move|[biusp])(?![a-z])(.*))$/s;
const ANCHORS: readonly CueAnchor[] = ['start', 'middle', 'end'];

/** What the override tags of one event have said so far. */
export class Overrides {
  /** The look of the text that comes next. */
  style: CueStyle;
  /** Whether the text that comes next is the outline of a shape. */
  isDrawing: boolean = false;
  /** As on a numeric keypad. */
  alignment: number | undefined;
  #point: readonly [x: number, y: number] | undefined;
  #base: CueStyle;
  readonly #eventStyle: CueStyle;
  readonly #resolution: PlayResolution;
  readonly #findStyle: ((name: string) => CueStyle | undefined) | undefined;

  constructor(style: CueStyle, resolution: PlayResolution, findStyle?: (name: string) => CueStyle | undefined) {
    this.style = this.#base = this.#eventStyle = style;
    this.#resolution = resolution;
    this.#findStyle = findStyle;
  }

  /** Whether a tag has said where the event goes. */
  get isPlaced(): boolean {
    return this.alignment !== undefined || this.#point !== undefined;
  }

  /** Takes what is between a pair of braces. */
  apply(block: string): void {
    let depth = 0;
    let start = -1;
    for (let i = 0; i <= block.length; i++) {
      if (block[i] === '(' && start >= 0) depth++;
      else if (block[i] === ')' && depth > 0) depth--;
      // Tags inside brackets are the goals of an animation.
      else if (i === block.length || (block[i] === '\\' && depth === 0)) {
        const match = start < 0 ? null : TAG.exec(block.slice(start, i).trim());
        if (match) this.#applyTag(match[1] ?? match[3]!, (match[2] ?? match[4]!).trim());
        start = i + 1;
      }
    }
  }

  /** Where the event goes, given the alignment and margins that it has without tags. */
  layout(styleAlignment: number, { left, right, vertical }: Margins): Omit<Cue, 'text'> {
    const alignment = this.alignment ?? styleAlignment;
    const column = (alignment - 1) % 3;
    const row = 2 - Math.floor((alignment - 1) / 3);
    const [x, y] = this.#point ?? [
      [left, (left + 1 - right) / 2, 1 - right][column]!,
      [vertical, 0.5, 1 - vertical][row]!,
    ];
    return {
      line: { value: y, unit: 'fraction' },
      lineAnchor: ANCHORS[row],
      position: x,
      positionAnchor: ANCHORS[column],
      size: this.#point || left + right >= 1 ? undefined : 1 - left - right,
      textAlign: (['left', 'center', 'right'] as const)[column],
    };
  }

  #applyTag(name: string, value: string): void {
    const base = this.#base;
    const number = parseFloat(value);
    const flag = (field: keyof CueStyle): void =>
      this.#set({ [field]: Number.isNaN(number) ? base[field] : number === 1 || number >= 600 });
    if (name === 'b') flag('isBold');
    else if (name === 'i') flag('isItalic');
    else if (name === 'u') flag('isUnderlined');
    else if (name === 's') flag('isStruckThrough');
    else if (name === 'p') this.isDrawing = number > 0;
    else if (name === 'fn') this.#set({ fontFamily: value || base.fontFamily });
    else if (name === 'fs') this.#setSize(number, /^[+-]/.test(value));
    else if (name === 'r') this.style = this.#base = (value && this.#findStyle?.(value)) || this.#eventStyle;
    // Of the tags that place an event, renderers follow the first of each kind.
    else if (name === 'an') this.alignment ??= keypadAlignment(number);
    else if (name === 'a') this.alignment ??= legacyAlignment(number);
    else if (name === 'pos' || name === 'move') this.#point ??= this.#readPoint(value, name === 'move' ? 2 : 0);
    else this.#setColor(name, value);
  }

  #set(change: CueStyle): void {
    this.style = { ...this.style, ...change };
  }

  #setSize(size: number, isRelative: boolean): void {
    const fontSize = isRelative
      ? scaleFontSize(this.style.fontSize, 1 + size / 10)
      : fontSizeOf(size / this.#resolution.height, 'picture-height');
    this.#set({ fontSize: fontSize ?? this.#base.fontSize });
  }

  #setColor(name: string, value: string): void {
    // The third colour fills the box of a style that has one, and otherwise draws the outline.
    const border = this.#base.backgroundColor === undefined ? 'outlineColor' : 'backgroundColor';
    const digits = /^[(&h]*([\da-f]{1,8})/i.exec(value)?.[1];
    for (const field of ['color', border] as const) {
      if (name !== 'alpha' && (name === 'c' ? '1' : name[0]) !== (field === 'color' ? '1' : '3')) continue;
      const plain = field === 'color' ? '#ffffff' : '#000000';
      const now = this.style[field] ?? plain;
      const bits = parseInt(digits ?? '', 16);
      const isAlpha = name.endsWith('a');
      const given = digits === undefined ? this.#base[field] : colorOfBits(isAlpha ? bits << 24 : bits);
      const color = isAlpha ? now.slice(0, 7) + (given ?? plain).slice(7) : (given ?? plain).slice(0, 7) + now.slice(7);
      const isUnsaid = color === plain && this.#base[field] === undefined && (isAlpha || given === undefined);
      this.#set({ [field]: isUnsaid ? undefined : color });
    }
  }

  #readPoint(value: string, index: number): readonly [number, number] | undefined {
    const numbers = value.slice(1).split(',', 4).map(parseFloat);
    const x = (numbers[index] ?? NaN) / this.#resolution.width;
    const y = (numbers[index + 1] ?? NaN) / this.#resolution.height;
    return Number.isFinite(x + y) ? [x, y] : undefined;
  }
}

/** A colour from SSA's 32 bits: transparency, blue, green and red, from the top. */
export function colorOfBits(bits: number): string {
  return colorOf(bits & 0xff, (bits >>> 8) & 0xff, (bits >>> 16) & 0xff, 255 - (bits >>> 24));
}

/** Returns `value` if it is a key of a numeric keypad. */
export function keypadAlignment(value: number): number | undefined {
  return Number.isInteger(value) && value >= 1 && value <= 9 ? value : undefined;
}

/** Converts an alignment of SSA v4: 1 to 3 from the left, plus 4 for the top or 8 for the middle. */
export function legacyAlignment(value: number): number | undefined {
  return [undefined, 1, 2, 3, undefined, 7, 8, 9, undefined, 4, 5, 6][value];
}
