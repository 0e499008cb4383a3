import type { Cue, CueFontSize, CueStyle } from '@exoweb/common';
import { parseColor } from '../parsing/color';
import { decodeEntities } from '../../xml/entities';
import { MAX_OPEN_TAGS } from '../parsing/limits';
import { fontSizeOf, stated, StyledText } from '../parsing/styled-text';
import { DEFAULT_RESOLUTION, type Margins, Overrides } from '../ssa/overrides';

/** Only these are markup. Anything else in angle brackets or braces, such as `<sighs>`, is there to be read. */
const MARKUP =
  /(<(?: ?\/ ?)?(?:(?:[biusc]|em|strong|br)\s{0,2}\/?|(?:font|span)(?:\s[^<>]*)?)>|\{\\[^{}]*\}|\{\/?[bius]\}|\\[Nh])/i;
const ATTRIBUTE = /\s(color|size|face)\s{0,4}=\s{0,4}(?:"([^"]*)"|'([^']*)'|([^\s>]+))/gi;
const MARGINS: Margins = { left: 0.05, right: 0.05, vertical: 0.05 };

const TAG_STYLES: ReadonlyMap<string, CueStyle> = new Map<string, CueStyle>([
  ['b', { isBold: true }],
  ['strong', { isBold: true }],
  ['i', { isItalic: true }],
  ['em', { isItalic: true }],
  ['u', { isUnderlined: true }],
  ['s', { isStruckThrough: true }],
]);

/** The sizes 1 to 7 of HTML's font element. */
const HTML_SIZES: readonly number[] = [0.625, 0.8125, 1, 1.125, 1.5, 2, 3];

/** Reads the text of a cue, with the HTML tags and ASS overrides that players have come to accept in it. */
export function readSubripText(source: string): Cue | undefined {
  const text = new StyledText();
  const overrides = new Overrides({}, DEFAULT_RESOLUTION);
  const open: { readonly name: string; readonly style: CueStyle }[] = [];
  for (const [i, part] of source.split(MARKUP).entries()) {
    const name = i % 2 === 0 ? undefined : /^[<{][\s/]*(\w+)/.exec(part)?.[1]?.toLowerCase();
    let shown = '';
    if (i % 2 === 0) shown = decodeEntities(part);
    else if (part === '\\N' || name === 'br') shown = '\n';
    else if (part.startsWith('\\')) shown = part === '\\h' ? '\u00a0' : part;
    else if (name === undefined) overrides.apply(part.slice(1, -1));
    else if (/^.\s*\//.test(part)) {
      // Tags are often closed in the wrong order.
      const index = open.findLastIndex((tag) => tag.name === name);
      if (index >= 0) open.splice(index, 1);
    } else if (open.length < MAX_OPEN_TAGS) open.push({ name, style: TAG_STYLES.get(name) ?? fontStyle(part) });
    if (shown === '' || overrides.isDrawing) continue;
    text.append(shown, Object.assign({}, ...open.map((tag) => tag.style), stated(overrides.style)) as CueStyle);
  }
  return text.toCue(overrides.isPlaced ? overrides.layout(2, MARGINS) : {});
}

function fontStyle(tag: string): CueStyle {
  const values = new Map([...tag.matchAll(ATTRIBUTE)].map((m) => [m[1]!.toLowerCase(), m[2] ?? m[3] ?? m[4]!]));
  return stated({
    color: parseColor(values.get('color') ?? ''),
    fontFamily: values.get('face')?.trim(),
    fontSize: fontSize(values.get('size') ?? ''),
  });
}

/** Small numbers are the sizes of HTML. Converters from ASS write larger ones, on a plane whose height is lost. */
function fontSize(value: string): CueFontSize | undefined {
  const size = parseInt(value, 10) + (/^[+-]/.test(value) ? 3 : 0);
  if (value.endsWith('%')) return fontSizeOf(size / 100, 'em');
  return fontSizeOf(HTML_SIZES[size - 1] ?? Math.min(size / 18, 3), 'em');
}
