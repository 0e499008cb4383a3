import type { Cue, CueFontSize, CueStyle } from '@exoweb/common';
import { drawImage } from './draw-image';

/** A cue's box, and inside it what is painted. The box may be wider than its lines. */
export interface CueElements {
  readonly box: HTMLElement;
  readonly content: HTMLElement;
}

/** A stretch of text in one style. */
interface Run {
  readonly text: string;
  readonly style: CueStyle;
}

const GENERIC_FAMILY: RegExp = /^(?:serif|sans-serif|monospace|cursive|fantasy|system-ui)$/i;
const MAX_SHEAR_DEGREES: number = 60;

/** Makes the elements of a cue, not yet placed. What the media wrote gets in only as text nodes and checked values. */
export function drawCue(cue: Cue, ignoresStyles: boolean): CueElements {
  const box = create('div', 'cue', 'cue');
  const { style } = box;
  if (cue.size !== undefined && cue.size > 0) {
    box.classList.add('sized');
    style.inlineSize = `${100 * Math.min(cue.size, 1)}%`;
  }
  style.zIndex = String(cue.zIndex ?? 0);
  const content = cue.image ? drawImage(cue.image, box) : drawLines(cue, ignoresStyles);
  box.append(content);
  if (cue.image) return { box, content: box };

  const windowColor = ignoresStyles ? '' : colorOf(cue.windowColor);
  box.dir = 'auto';
  style.backgroundColor = windowColor;
  style.justifyContent = cue.textAlign ?? 'center';
  if (cue.vertical) style.writingMode = `vertical-${cue.vertical}`;
  return { box, content: windowColor ? box : content };
}

function drawLines(cue: Cue, ignoresStyles: boolean): HTMLElement {
  const runs = runsOf(cue).map(({ text, style }) => ({ text, style: ignoresStyles ? meaningOf(style) : style }));
  const lines = create('div', 'lines');
  lines.style.textAlign = cue.multiRowAlign ?? cue.textAlign ?? 'center';
  if (cue.shearDegrees) {
    const degrees = Math.max(-MAX_SHEAR_DEGREES, Math.min(MAX_SHEAR_DEGREES, cue.shearDegrees));
    lines.style.transform = cue.vertical ? `skewY(${degrees}deg)` : `skewX(${-degrees}deg)`;
  }

  // One background behind the whole text has padding at the ends of lines, but suits only runs of one height and fill.
  const backdrops = runs.map(({ style }) => backdropOf(style));
  const isMixed = backdrops.some((backdrop) => backdrop !== backdrops[0]);
  const first = runs[0]?.style ?? {};
  setFont(lines, first);
  if (!isMixed) setFill(lines, first);
  // Readings and marks stand outside their text's background, so then the whole block is filled.
  lines.classList.toggle('annotated', !isMixed && runs.some(({ style }) => style.ruby ?? style.emphasis));
  // Each line has its own element, as Firefox measures padding wrongly across a forced break, and then wraps the text.
  for (const [index, row] of rowsOf(runs).entries()) {
    if (index > 0) lines.append('\n');
    if (row.length === 0) continue;
    const text = lines.appendChild(create('span', isMixed ? 'text mixed' : 'text', 'cue-text'));
    for (const run of row) {
      const element = text.appendChild(drawRun(run));
      if (!isMixed) continue;
      setFont(element, run.style, first);
      setFill(element, run.style);
    }
  }
  return lines;
}

function runsOf({ text, spans = [] }: Cue): Run[] {
  const runs: Run[] = [];
  let index = 0;
  const add = (end: number, style: CueStyle): void => {
    if (!(end > index)) return;
    runs.push({ text: text.slice(index, end), style });
    index = end;
  };
  for (const span of spans) {
    add(span.start, {});
    add(span.end, span);
  }
  add(text.length, {});
  return runs;
}

/** Cuts runs at the ends of lines. A reading stays with the first piece. */
function rowsOf(runs: readonly Run[]): Run[][] {
  const rows: Run[][] = [[]];
  for (const run of runs) {
    let { style } = run;
    for (const [index, piece] of run.text.split('\n').entries()) {
      if (index > 0) rows.push([]);
      if (piece === '') continue;
      rows.at(-1)!.push({ text: piece, style });
      style = { ...style, ruby: undefined };
    }
  }
  return rows;
}

/** A style less its colours, font and size. What is left is part of what the text says. */
function meaningOf(style: CueStyle): CueStyle {
  const { color, backgroundColor, outlineColor, fontFamily, fontSize, ...meaning } = style;
  return meaning;
}

function backdropOf({ backgroundColor, outlineColor, fontFamily, fontSize }: CueStyle): string {
  return [backgroundColor, outlineColor, fontFamily, fontSize?.value, fontSize?.unit].join('\n');
}

function drawRun({ text, style }: Run): HTMLElement {
  const element = document.createElement(style.ruby ? 'ruby' : 'span');
  const css = element.style;
  element.textContent = text;
  css.color = colorOf(style.color);
  if (style.isBold) css.fontWeight = 'bold';
  if (style.isItalic) css.fontStyle = 'italic';
  css.textDecorationLine = `${style.isUnderlined ? 'underline' : ''} ${style.isStruckThrough ? 'line-through' : ''}`;
  if (style.isCombinedUpright) css.textCombineUpright = 'all';
  if (style.language) element.lang = style.language;
  if (style.voice) element.dataset.voice = style.voice;
  if (style.emphasis) {
    css.textEmphasisStyle = `${style.emphasis.isFilled ? 'filled' : 'open'} ${style.emphasis.shape}`;
    css.textEmphasisPosition = style.emphasis.position === 'after' ? 'under left' : 'over right';
  }
  if (style.ruby) {
    css.rubyPosition = style.ruby.position === 'after' ? 'under' : 'over';
    element.appendChild(document.createElement('rt')).textContent = style.ruby.text;
  }
  return element;
}

/** Sets a font, in place of the one that the element would inherit. */
function setFont({ style }: HTMLElement, { fontFamily, fontSize }: CueStyle, inherited: CueStyle = {}): void {
  if (fontSize ?? inherited.fontSize) style.fontSize = fontSizeOf(fontSize ?? { value: 1, unit: 'em' });
  if (fontFamily ?? inherited.fontFamily) style.fontFamily = [...familiesOf(fontFamily ?? ''), 'var(--family)'].join();
}

function setFill(element: HTMLElement, { backgroundColor, outlineColor }: CueStyle): void {
  if (colorOf(backgroundColor)) element.style.setProperty('--fill', colorOf(backgroundColor));
  if (!colorOf(outlineColor)) return;
  element.classList.add('outlined');
  element.style.setProperty('--outline', colorOf(outlineColor));
}

function fontSizeOf({ value, unit }: CueFontSize): string {
  const size = `${value > 0 ? Math.min(value, 100) : 0} * ${unit === 'em' ? 'max(var(--least), var(--usual))' : 'var(--height)'}`;
  return `calc(clamp(var(--least), ${size}, var(--height)) * var(--scale))`;
}

/** Each name as a CSS string, so that none can be a function or a keyword. */
function familiesOf(list: string): string[] {
  const names = list.split(',').map((name) => name.trim().replace(/^["']|["']$/g, ''));
  return names.filter(Boolean).map((name) => (GENERIC_FAMILY.test(name) ? name : `"${CSS.escape(name)}"`));
}

function colorOf(color: string = ''): string {
  return /^#(?:[\da-f]{2}){3,4}$/i.test(color) ? color : '';
}

function create(tag: string, className: string, part?: string): HTMLElement {
  const element = document.createElement(tag);
  element.className = className;
  if (part) element.part.add(part);
  return element;
}
