import type { Cue, CueFontSize, CueSpan, CueStyle } from '@exoweb/common';
import { MAX_NAME_LENGTH } from './limits';

/** Builds the text and spans of a cue from runs of text, each with its whole style. */
export class StyledText {
  readonly #runs: { readonly text: string; readonly style: CueStyle }[] = [];

  /** A mark of the present end, for `annotate`. */
  get runCount(): number {
    return this.#runs.length;
  }

  append(text: string, style: CueStyle): void {
    if (text !== '') this.#runs.push({ text, style });
  }

  /** Gives a reading to the text since `mark`. One reading has one span, so that text takes the style of its start. */
  annotate(mark: number, ruby: NonNullable<CueStyle['ruby']>): void {
    if (ruby.text === '' || mark >= this.#runs.length) return;
    const base = this.#runs.splice(mark);
    this.append(base.map((run) => run.text).join(''), { ...base[0]!.style, ruby });
  }

  /** Returns a cue with this text, or nothing if it is blank. White space at its ends goes, unless it is to be kept. */
  toCue(layout: Omit<Cue, 'text' | 'spans'> = {}, { keepsSpace = false } = {}): Cue | undefined {
    const whole = this.#runs.map((run) => run.text).join('');
    if (whole.trim() === '') return undefined;
    let from = 0;
    let to = whole.length;
    while (!keepsSpace && whole.charCodeAt(from) <= 0x20) from++;
    while (!keepsSpace && whole.charCodeAt(to - 1) <= 0x20) to--;
    if (from >= to) return undefined;

    const spans: CueSpan[] = [];
    let offset = 0;
    let lastKey = '';
    for (const run of this.#runs) {
      const start = Math.max(offset, from) - from;
      offset += run.text.length;
      const end = Math.min(offset, to) - from;
      if (end <= start) continue;
      const style = stated(run.style);
      const key = JSON.stringify(style);
      if (key !== '{}')
        spans.push({ start: key === lastKey && !style.ruby ? spans.pop()!.start : start, end, ...style });
      lastKey = key;
    }
    return { text: whole.slice(from, to), ...(spans.length > 0 && { spans }), ...stated(layout) };
  }
}

/** A size of text, if `value` is one that could be read. */
export function fontSizeOf(value: number, unit: CueFontSize['unit']): CueFontSize | undefined {
  return value > 0 ? { value: Math.min(value, unit === 'em' ? 20 : 1), unit } : undefined;
}

/** A size that is `factor` times that of the text around. */
export function scaleFontSize(around: CueFontSize | undefined, factor: number): CueFontSize | undefined {
  return fontSizeOf((around?.value ?? 1) * factor, around?.unit ?? 'em') ?? around;
}

/** Leaves out the fields that say nothing. */
export function stated<T extends object>(fields: T): T {
  const kept: Record<string, unknown> = {};
  for (const key of Object.keys(fields).sort()) {
    const value = fields[key as keyof T];
    if (value === undefined || value === false || value === '') continue;
    kept[key] = typeof value === 'string' ? value.slice(0, MAX_NAME_LENGTH) : value;
  }
  return kept as T;
}
