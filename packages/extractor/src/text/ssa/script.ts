import type { CueStyle } from '@exoweb/common';
import { trimLine } from '../parsing/cue-blocks';
import { MAX_NAME_LENGTH } from '../parsing/limits';
import { fontSizeOf } from '../parsing/styled-text';
import { colorOfBits, DEFAULT_RESOLUTION, keypadAlignment, legacyAlignment, type PlayResolution } from './overrides';

/** The values of a style or an event, by the lower-case names of its Format line. */
export type Fields = ReadonlyMap<string, string>;

/** A named style. */
export interface ScriptStyle {
  readonly text: CueStyle;
  /** As on a numeric keypad. */
  readonly alignment: number | undefined;
  readonly fields: Fields;
}

/** What a script's header says, and its events. */
export interface Script {
  readonly resolution: PlayResolution;
  /** Whether `\n` ends a line. Under most ways of wrapping, it is a space. */
  readonly hasSoftBreaks: boolean;
  readonly events: readonly { readonly line: number; readonly source: string; readonly fields: Fields }[];
  findStyle(name: string): ScriptStyle | undefined;
}

const MAX_FIELDS = 64;

/** For scripts that lack their Format lines. */
const EVENT_FORMAT = 'layer start end style name marginl marginr marginv effect text'.split(' ');
const V4_STYLE_FORMAT = `name fontname fontsize primarycolour secondarycolour tertiarycolour backcolour bold italic
borderstyle outline shadow alignment marginl marginr marginv`.split(/\s/);
const STYLE_FORMAT =
  `name fontname fontsize primarycolour secondarycolour outlinecolour backcolour bold italic underline
strikeout scalex scaley spacing angle borderstyle outline shadow alignment marginl marginr marginv`.split(/\s/);

/** Reads a script, or the header of one. Its sections may come in any order. */
export function readScript(text: string): Script {
  const info = new Map<string, string>();
  const styleLines: { readonly fields: Fields; readonly isV4: boolean }[] = [];
  const events: Script['events'][number][] = [];
  let styleFormat: readonly string[] | undefined;
  let eventFormat: readonly string[] = EVENT_FORMAT;
  let isV4 = false;
  for (const [i, untrimmed] of text.split('\n').entries()) {
    const source = trimLine(untrimmed);
    if (/^\[v4.{0,4}styles/i.test(source)) isV4 = !source.includes('+');
    const colon = source.indexOf(':');
    if (colon < 0) continue;
    const key = source.slice(0, colon).trim().toLowerCase();
    const value = source.slice(colon + 1);
    if (key === 'format') {
      const names = value.toLowerCase().replaceAll('color', 'colour').replace(/\s/g, '').split(',', MAX_FIELDS);
      if (names.includes('text')) eventFormat = names;
      // Whatever it is called, the last field is the text.
      else if (names.includes('start')) eventFormat = [...names.slice(0, -1), 'text'];
      else styleFormat = names;
    } else if (key === 'style') {
      styleLines.push({ fields: splitFields(value, styleFormat ?? (isV4 ? V4_STYLE_FORMAT : STYLE_FORMAT)), isV4 });
    } else if (key === 'dialogue') events.push({ line: i + 1, source, fields: splitFields(value, eventFormat) });
    else info.set(key, value.trim());
  }

  const resolution = resolutionOf(Number(info.get('playresx')), Number(info.get('playresy')));
  const styles = new Map(
    styleLines.map((line) => [styleKey(line.fields.get('name') ?? ''), readStyle(line.fields, line.isV4, resolution)]),
  );
  return {
    resolution,
    hasSoftBreaks: (info.get('wrapstyle') ?? '2') === '2',
    events,
    findStyle: (name) => styles.get(styleKey(name)),
  };
}

/** Splits a line at its commas. The text has those that the other fields leave, wherever `names` puts it. */
export function splitFields(source: string, names: readonly string[]): Fields {
  const pieces = source.split(',');
  const fields = new Map<string, string>();
  let next = 0;
  for (const [i, name] of names.entries()) {
    if (next >= pieces.length) break;
    let count = name === 'text' ? Math.max(1, pieces.length - next - (names.length - 1 - i)) : 1;
    const isTime = name === 'start' || name === 'end';
    // A time that is written with a decimal comma.
    if (isTime && /^(?:\d+:)?\d+:\d+,\d{1,6}$/.test(`${pieces[next]},${pieces[next + 1]}`.trim())) count = 2;
    const value = trimLine(pieces.slice(next, (next += count)).join(','));
    fields.set(name, name === 'text' ? value : value.slice(0, MAX_NAME_LENGTH));
  }
  return fields;
}

function styleKey(name: string): string {
  return name.replace(/^\*/, '').toLowerCase();
}

function resolutionOf(width: number, height: number): PlayResolution {
  if (width >= 1 && height >= 1) return { width, height };
  if (width >= 1) return { width, height: width === 1280 ? 1024 : (width * 3) / 4 };
  if (height >= 1) return { width: height === 1024 ? 1280 : (height * 4) / 3, height };
  return DEFAULT_RESOLUTION;
}

function readStyle(fields: Fields, isV4: boolean, resolution: PlayResolution): ScriptStyle {
  const number = (name: string): number => parseFloat(fields.get(name) ?? '');
  const color = (name: string): string | undefined => {
    const [, hex, decimal] = /^(?:(?:&?h|0x)([\da-f]{1,8})&?|(-?\d{1,10}))$/i.exec(fields.get(name) ?? '') ?? [];
    if (hex === undefined && decimal === undefined) return undefined;
    const bits = hex === undefined ? Number(decimal) : parseInt(hex, 16);
    return colorOfBits(isV4 ? bits & 0xffffff : bits);
  };
  const border = color(isV4 ? 'backcolour' : 'outlinecolour');
  const isBoxed = number('borderstyle') === 3;
  return {
    fields,
    alignment: (isV4 ? legacyAlignment : keypadAlignment)(number('alignment')),
    text: {
      fontFamily: fields.get('fontname')?.replace(/^@/, ''),
      fontSize: fontSizeOf(number('fontsize') / resolution.height, 'picture-height'),
      color: color('primarycolour'),
      outlineColor: isBoxed || number('outline') === 0 ? undefined : border,
      backgroundColor: isBoxed ? border : undefined,
      isBold: Math.abs(number('bold')) === 1 || number('bold') >= 600,
      isItalic: Boolean(number('italic')),
      isUnderlined: Boolean(number('underline')),
      isStruckThrough: Boolean(number('strikeout')),
    },
  };
}
