import type { CueFontSize, CueStyle } from '@exoweb/common';
import type { XmlElement } from '../../xml/parse-xml';
import { parseColor } from '../parsing/color';
import { MAX_NAME_LENGTH } from '../parsing/limits';
import { fontSizeOf, scaleFontSize } from '../parsing/styled-text';
import { type Plane, readLength } from './lengths';
import { attributesOf, findAll } from './vocabulary';

const PROPERTY_NAMES = [
  ...['backgroundColor', 'color', 'display', 'displayAlign', 'extent', 'fontFamily', 'fontSize', 'fontStyle'],
  ...['fontWeight', 'lang', 'multiRowAlign', 'origin', 'position', 'ruby', 'rubyPosition', 'shear', 'textAlign'],
  ...['textCombine', 'textDecoration', 'textEmphasis', 'textOutline', 'visibility', 'writingMode', 'zIndex'],
] as const;

/** The style properties that cues can express, as written. */
export type Properties = { readonly [name in (typeof PROPERTY_NAMES)[number]]?: string };

const MAX_CHAIN_LENGTH = 64;

/** The styles that a document's head defines. */
export class Styles {
  /** What `initial` elements make the defaults. */
  readonly initial: Properties;
  readonly #elements: ReadonlyMap<string | undefined, XmlElement>;
  readonly #resolved: Map<string, Properties> = new Map();

  constructor(head: XmlElement | undefined) {
    this.#elements = new Map(findAll(head, 'style').map((style) => [attributesOf(style).get('id'), style]));
    this.initial = findAll(head, 'initial').reduce((all, one) => ({ ...all, ...this.specifiedOn(one) }), {});
  }

  /** What an element says itself, over the styles that it holds, over those that it refers to. */
  specifiedOn(element: XmlElement, depth: number = 0): Properties {
    const attributes = attributesOf(element);
    const properties: Record<string, string> = {};
    for (const id of attributes.get('style')?.split(/\s+/) ?? []) Object.assign(properties, this.#named(id, depth));
    if (element.name === 'region') {
      for (const style of findAll(element, 'style')) Object.assign(properties, this.specifiedOn(style));
    }
    for (const name of PROPERTY_NAMES) {
      const value = attributes.get(name);
      if (value) properties[name] = value.slice(0, MAX_NAME_LENGTH);
    }
    return properties;
  }

  #named(id: string, depth: number): Properties | undefined {
    const element = this.#elements.get(id);
    if (element && !this.#resolved.has(id) && depth < MAX_CHAIN_LENGTH) {
      // A chain that comes back to this style finds it empty.
      this.#resolved.set(id, {});
      this.#resolved.set(id, this.specifiedOn(element, depth + 1));
    }
    return this.#resolved.get(id);
  }
}

/** The look of an element's text, given that of the text around it. */
export function inheritStyle(around: CueStyle, own: Properties, plane: Plane): CueStyle {
  const style: { -readonly [name in keyof CueStyle]: CueStyle[name] } = { ...around };
  const color = own.color && parseColor(own.color, 255);
  const background = own.backgroundColor && parseColor(own.backgroundColor, 255);
  if (color) style.color = color;
  // A clear background lets the one behind it show.
  if (background && !(background.slice(7) === '00' && around.backgroundColor)) style.backgroundColor = background;
  if (own.fontWeight) style.isBold = own.fontWeight === 'bold';
  if (own.fontStyle) style.isItalic = own.fontStyle !== 'normal';
  if (own.fontFamily) style.fontFamily = readFontFamily(own.fontFamily);
  if (own.textCombine) style.isCombinedUpright = own.textCombine !== 'none';
  if (own.textEmphasis) style.emphasis = readEmphasis(own.textEmphasis);
  if (own.textOutline) style.outlineColor = readOutline(own.textOutline, style.color);
  if (own.lang) style.language = own.lang;
  const size = own.fontSize ? readFontSize(own.fontSize, plane) : undefined;
  if (size) style.fontSize = size.unit === 'em' ? scaleFontSize(around.fontSize, size.value) : size;
  for (const word of own.textDecoration?.toLowerCase().split(/\s+/) ?? []) {
    if (word === 'none' || word.endsWith('underline')) style.isUnderlined = word === 'underline';
    if (word === 'none' || word.endsWith('linethrough')) style.isStruckThrough = word === 'linethrough';
  }
  return style;
}

/** The look of text in a region. Content inherits from its region, which may be named only by an inner element. */
export function styleInRegion(content: CueStyle, region: CueStyle, plane: Plane): CueStyle {
  const scale = (around: CueFontSize | undefined, size: CueFontSize | undefined): CueFontSize | undefined =>
    size?.unit === 'em' ? scaleFontSize(around, size.value) : (size ?? around);
  const size = scale(region.fontSize, content.fontSize);
  const cell = fontSizeOf(plane.statedCellHeight ?? 0, 'picture-height');
  return { ...region, ...content, fontSize: size && scale(cell, size) };
}

function readFontSize(text: string, plane: Plane): CueFontSize | undefined {
  const lengths = text.split(/\s+/);
  // Of two lengths, the second is the height.
  const height = lengths.length <= 2 ? lengths.at(-1) : undefined;
  const length = readLength(height);
  if (length?.unit === 'em' || length?.unit === '%')
    return fontSizeOf(length.value / (length.unit === '%' ? 100 : 1), 'em');
  return fontSizeOf(plane.fractionOf(height, 1) ?? 0, 'picture-height');
}

/** Gives TTML's generic families their names in CSS. */
function readFontFamily(text: string): string {
  const names = text.split(',').map((written) => {
    const name = written.trim();
    if (/^monospace(?:SansSerif|Serif)$/.test(name)) return 'monospace';
    if (name === 'sansSerif' || name === 'proportionalSansSerif') return 'sans-serif';
    return name === 'proportionalSerif' ? 'serif' : name;
  });
  return names.filter((name) => name !== 'default').join(', ');
}

function readEmphasis(text: string): CueStyle['emphasis'] {
  const words = text.split(/\s+/);
  if (words.includes('none')) return undefined;
  return {
    shape: (['dot', 'sesame'] as const).find((shape) => words.includes(shape)) ?? 'circle',
    isFilled: !words.includes('open'),
    position: words.includes('after') ? 'after' : 'before',
  };
}

function readOutline(text: string, textColor: string | undefined): string | undefined {
  if (text === 'none') return undefined;
  const color = /^(?:rgba?\([^)]*\)|[#a-z]\w+)/i.exec(text)?.[0];
  return color === undefined ? textColor : parseColor(color, 255);
}
