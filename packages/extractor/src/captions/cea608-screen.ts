import type { Cue, CueStyle } from '@exoweb/common';
import { findExtent, toStyledText, type Row } from './cells';

const ROWS: number = 15;
const COLUMNS: number = 32;
/** The grid fills the middle of the picture, and leaves this much on each side. */
const MARGIN: number = 0.1;
/** Rows whose two margins differ by no more columns than this were meant to be centred. */
const CENTRING_SLACK: number = 2;

/** How characters get to the screen: all at once from a hidden memory, on a scrolling row, or straight to their place. */
export type CaptionMode = 'pop-on' | 'roll-up' | 'paint-on';

/** The two memories and the cursor of one CEA-608 caption channel. */
export class Cea608Screen {
  /** The style of the characters to come. */
  style: CueStyle = {};
  #mode: CaptionMode | undefined;
  #shown: Row[] = emptyGrid();
  #hidden: Row[] = emptyGrid();
  #rollUpRows: number = 2;
  #row: number = ROWS - 1;
  /** It may be one past the last column, where characters then replace each other. */
  #column: number = 0;

  setMode(mode: CaptionMode, rollUpRows: number = this.#rollUpRows): void {
    if (mode === 'roll-up' && this.#mode !== mode) {
      this.#shown = emptyGrid();
      this.#hidden = emptyGrid();
      this.#row = ROWS - 1;
      this.#column = 0;
      this.style = {};
    }
    this.#mode = mode;
    this.#rollUpRows = rollUpRows;
    if (mode === 'roll-up') this.#rollTo(this.#row, 0);
  }

  moveTo(row: number, column: number): void {
    if (this.#mode === 'roll-up') this.#rollTo(row, 0);
    else this.#row = row;
    this.#column = column;
  }

  tab(columns: number): void {
    this.#column = Math.min(this.#column + columns, COLUMNS - 1);
  }

  write(character: string): void {
    const column = Math.min(this.#column, COLUMNS - 1);
    this.#cursorRow[column] = { character, style: this.style };
    this.#column = column + 1;
  }

  backspace(): void {
    if (this.#column > 0) this.#cursorRow[--this.#column] = undefined;
  }

  deleteToEndOfRow(): void {
    this.#cursorRow.splice(this.#column);
  }

  carriageReturn(): void {
    if (this.#mode !== 'roll-up') return;
    this.#rollTo(this.#row, 1);
    this.#column = 0;
    this.style = {};
  }

  eraseShown(): void {
    this.#shown = emptyGrid();
  }

  eraseHidden(): void {
    this.#hidden = emptyGrid();
  }

  swapMemories(): void {
    [this.#shown, this.#hidden] = [this.#hidden, this.#shown];
    this.#mode = 'pop-on';
  }

  /** A cue for each run of rows that have text. */
  toCues(): Cue[] {
    const cues: Cue[] = [];
    for (let top = 0, row = 0; row <= ROWS; row++) {
      if (row < ROWS && findExtent(this.#shown[row]!)) continue;
      if (top < row) cues.push(this.#toCue(top, row));
      top = row + 1;
    }
    return cues;
  }

  /** Until a mode is known, as after a seek, characters go nowhere. */
  get #cursorRow(): Row {
    return this.#mode === undefined ? [] : (this.#mode === 'pop-on' ? this.#hidden : this.#shown)[this.#row]!;
  }

  /** Moves the roll-up window's base to `row`, and its text up by `scroll`. What is outside the window is erased. */
  #rollTo(row: number, scroll: number): void {
    const base = Math.max(row, this.#rollUpRows - 1);
    const grid = emptyGrid();
    for (let up = scroll; up < this.#rollUpRows; up++) grid[base - up] = this.#shown[this.#row - up + scroll] ?? [];
    this.#shown = grid;
    this.#row = base;
  }

  #toCue(top: number, bottom: number): Cue {
    const rows = this.#shown.slice(top, bottom);
    const extents = rows.map((row) => findExtent(row)!);
    // A view's font is not the grid's, so text that was laid out to look centred is called so. Text that is still
    // growing would jump about.
    const isCentred =
      this.#mode === 'pop-on' && extents.every(({ start, end }) => Math.abs(start + end - COLUMNS) <= CENTRING_SLACK);
    const left = Math.min(...extents.map(({ start }) => start));
    const isLow = top + bottom > ROWS;
    return {
      ...toStyledText(rows, isCentred ? undefined : left),
      line: { value: toFraction((isLow ? bottom : top) / ROWS), unit: 'fraction' },
      lineAnchor: isLow ? 'end' : 'start',
      position: isCentred ? 0.5 : toFraction(left / COLUMNS),
      positionAnchor: isCentred ? 'middle' : 'start',
      textAlign: isCentred ? 'center' : 'left',
    };
  }
}

function emptyGrid(): Row[] {
  return Array.from({ length: ROWS }, () => []);
}

function toFraction(ofGrid: number): number {
  return MARGIN + (1 - 2 * MARGIN) * ofGrid;
}
