import type { Cue, CueSpan, CueStyle } from '@exoweb/common';
import type { TimedCues } from '../subtitles';

/** One character on a caption grid. */
export interface Cell {
  readonly character: string;
  readonly style: CueStyle;
}

/** A row of a grid. Places that were never written are holes. */
export type Row = (Cell | undefined)[];

/** The columns from a row's first visible character to after its last, if it has any. */
export function findExtent(row: Row): { readonly start: number; readonly end: number } | undefined {
  const isVisible = (cell: Cell | undefined): boolean => cell !== undefined && cell.character !== ' ';
  const start = row.findIndex(isVisible);
  return start < 0 ? undefined : { start, end: row.findLastIndex(isVisible) + 1 };
}

/** Rows as lines of styled text. Each starts at column `left`, or by default at its first character. */
export function toStyledText(rows: readonly Row[], left?: number): Pick<Cue, 'text' | 'spans'> {
  let text = '';
  const spans: CueSpan[] = [];
  rows.forEach((row, index) => {
    if (index > 0) text += '\n';
    const { start, end } = findExtent(row) ?? { start: 0, end: 0 };
    let lastKey: string | undefined;
    for (let column = left ?? start; column < end; column++) {
      const { character = ' ', style = {} } = (column >= start ? row[column] : undefined) ?? {};
      const key = JSON.stringify(style);
      if (key !== '{}') {
        const from = key === lastKey ? spans.pop()!.start : text.length;
        spans.push({ ...style, start: from, end: text.length + character.length });
      }
      lastKey = key;
      text += character;
    }
  });
  return spans.length > 0 ? { text, spans } : { text };
}

/** Turns the states of a screen into the changes between them. */
export class ScreenChanges {
  #shown: string = '[]';

  /** The cues as a replacement, or nothing if they are what is shown. */
  take(timeUs: number, cues: readonly Cue[]): readonly TimedCues[] {
    const key = JSON.stringify(cues);
    if (key === this.#shown) return [];
    this.#shown = key;
    return [{ startUs: timeUs, cues }];
  }
}
