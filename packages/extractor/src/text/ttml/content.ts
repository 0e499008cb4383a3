import type { Cue, CueStyle, Format } from '@exoweb/common';
import type { XmlElement } from '../../xml/parse-xml';
import type { DocumentCues } from '../parsing/document';
import { stated } from '../parsing/styled-text';
import { decodeImage, embeddedImages } from './images';
import { Plane } from './lengths';
import { type Region, regionOf } from './region';
import { inheritStyle, type Properties, styleInRegion, Styles } from './styles';
import { type TimeReader, timeReaderOf } from './time';
import { type Attributes, attributesOf, findAll, isTtml, textIn } from './vocabulary';

/** When something is shown. The end is infinite if nothing ends it. */
export interface Interval {
  startUs: number;
  endUs: number;
}

/** A `p` element. */
export interface Paragraph {
  readonly properties: Properties;
  /** How many times white space alone has stood between its elements so far, and the look of the last. */
  gapCount: number;
  gapStyle?: CueStyle;
}

/** Text that a reading belongs to. */
export interface RubyBase {
  ruby?: CueStyle['ruby'];
}

/** A run of text, a line break or a picture, with all that it inherits worked out. */
export interface Piece extends Interval, Readonly<Pick<Paragraph, 'gapCount' | 'gapStyle'>> {
  readonly region: Region;
  readonly paragraph: Paragraph;
  readonly text: string;
  readonly style: CueStyle;
  readonly keepsSpace: boolean;
  readonly base?: RubyBase;
  readonly image?: Cue['image'];
}

interface Context extends Readonly<Interval> {
  readonly region: Region;
  readonly style: CueStyle;
  /** Those that are inherited but are no part of `style`. */
  readonly properties: Properties;
  readonly keepsSpace: boolean;
  readonly paragraph?: Paragraph;
  readonly container?: { readonly bases: RubyBase[]; readonly readings: NonNullable<CueStyle['ruby']>[] };
  readonly base?: RubyBase;
}

const CONTENT_NAMES: readonly string[] = ['body', 'div', 'p', 'span', 'br', 'image'];

/** Flattens the body of a document into pieces, in the order of the document. */
export function readContent(root: XmlElement, format: Format, faults: DocumentCues): Piece[] {
  return new ContentReader(root, format, faults).pieces;
}

class ContentReader {
  readonly pieces: Piece[] = [];
  readonly #faults: DocumentCues;
  readonly #plane: Plane;
  readonly #styles: Styles;
  readonly #readTime: TimeReader;
  readonly #images: ReadonlyMap<string, Cue['image']>;
  readonly #regions: Map<string, Region> = new Map();
  readonly #regionTimes: Map<Region, Interval | undefined> = new Map();

  constructor(root: XmlElement, format: Format, faults: DocumentCues) {
    const parameters = attributesOf(root);
    const [head] = findAll(root, 'head');
    this.#faults = faults;
    this.#plane = new Plane(parameters, format);
    this.#styles = new Styles(head);
    this.#readTime = timeReaderOf(parameters);
    this.#images = embeddedImages(head);
    for (const element of findAll(head, 'region')) {
      const attributes = attributesOf(element);
      const region = regionOf({ ...this.#styles.initial, ...this.#styles.specifiedOn(element) }, this.#plane);
      this.#regions.set(attributes.get('id') ?? '', region);
      this.#regionTimes.set(region, this.#intervalOf(element, attributes, 0));
    }
    const region = regionOf(this.#styles.initial, this.#plane);
    const keepsSpace = parameters.get('space') === 'preserve';
    this.#readChildren(root, false, { startUs: 0, endUs: Infinity, region, style: {}, properties: {}, keepsSpace });
  }

  /** Returns when the last child ends. */
  #readChildren(element: XmlElement, isSequence: boolean, context: Context): number {
    let lastEndUs = context.startUs;
    for (const child of element.children) {
      if (typeof child === 'string' && !context.paragraph) {
        if (child.trim() !== '') this.#faults.skip(element.line, 'has text outside a <p> element', child.trim());
      } else if (typeof child === 'string') {
        // Bare text takes no time in a sequence, and elsewhere lasts as long as its parent.
        if (!isSequence && this.#addText(child, context)) lastEndUs = Infinity;
      } else if (CONTENT_NAMES.includes(child.name) && isTtml(child)) {
        lastEndUs = Math.max(lastEndUs, this.#readElement(child, isSequence ? lastEndUs : context.startUs, context));
      }
    }
    return lastEndUs;
  }

  /** Reads an element whose times count from `originUs`, and returns when it ends. */
  #readElement(element: XmlElement, originUs: number, parent: Context): number {
    const attributes = attributesOf(element);
    const interval = this.#intervalOf(element, attributes, originUs);
    if (!interval) return originUs;
    const own = this.#styles.specifiedOn(element);
    const context = this.#contextOf(element, attributes, own, interval, parent);
    if (own.ruby === 'text') {
      const position =
        (context.properties.rubyPosition ?? context.region.properties.rubyPosition) === 'after' ? 'after' : 'before';
      parent.container?.readings.push({ text: textIn(element).replace(/\s+/g, ' ').trim(), position });
    }
    if (own.ruby === 'text' || own.ruby === 'delimiter') return originUs;

    const first = this.pieces.length;
    if (element.name === 'br') this.#add(context, { text: '\n', keepsSpace: true });
    const hasImage = this.#addImage(element, attributes, context);
    const isSequence = attributes.get('timeContainer') === 'seq';
    const lastEndUs = element.name === 'image' ? originUs : this.#readChildren(element, isSequence, context);
    if (own.ruby === 'container') {
      const { bases, readings } = context.container!;
      for (const [i, base] of bases.entries()) base.ruby = readings[readings.length === 1 ? 0 : i];
    }
    if (element.name === 'p') confineBreaks(this.pieces.slice(first));
    if (own.display === 'none') this.pieces.length = first;
    return interval.endUs < Infinity || hasImage ? interval.endUs : lastEndUs;
  }

  #contextOf(
    element: XmlElement,
    attributes: Attributes,
    own: Properties,
    interval: Interval,
    parent: Context,
  ): Context {
    const { textAlign, multiRowAlign, shear, rubyPosition, visibility } = own;
    const properties = {
      ...parent.properties,
      ...stated({ textAlign, multiRowAlign, shear, rubyPosition, visibility }),
    };
    const base = own.ruby === 'base' ? {} : undefined;
    if (base) parent.container?.bases.push(base);
    let region = (attributes.has('region') && this.#regions.get(attributes.get('region')!)) || parent.region;
    // TTML 2 lets a block place itself.
    if (own.origin && (element.name === 'p' || element.name === 'div')) {
      const { origin, extent, displayAlign } = own;
      region = regionOf({ ...region.properties, ...stated({ origin, extent, displayAlign }) }, this.#plane);
    }
    return {
      startUs: interval.startUs,
      endUs: Math.min(interval.endUs, parent.endUs),
      region,
      properties,
      style: inheritStyle(parent.style, own, this.#plane),
      keepsSpace: attributes.has('space') ? attributes.get('space') === 'preserve' : parent.keepsSpace,
      paragraph: element.name === 'p' ? { properties, gapCount: 0 } : parent.paragraph,
      container: own.ruby === 'container' ? { bases: [], readings: [] } : parent.container,
      base: base ?? parent.base,
    };
  }

  #intervalOf(element: XmlElement, attributes: Attributes, originUs: number): Interval | undefined {
    const times: number[] = [];
    for (const name of ['begin', 'end', 'dur']) {
      const text = attributes.get(name);
      const timeUs = text === undefined ? (name === 'begin' ? 0 : Infinity) : this.#readTime(text);
      if (timeUs === undefined) return void this.#faults.skip(element.line, 'has a time that cannot be read', text);
      times.push(timeUs);
    }
    const [beginUs, endUs, durationUs] = times as [number, number, number];
    if (endUs < beginUs) return void this.#faults.skip(element.line, 'ends before it starts');
    return { startUs: originUs + beginUs, endUs: originUs + Math.min(endUs, beginUs + durationUs) };
  }

  /** Returns whether there is more to the text than white space. */
  #addText(source: string, context: Context): boolean {
    const { paragraph, keepsSpace, container, base, style, region } = context;
    const isBlank = /^[ \t\n]*$/.test(source);
    if (!isBlank || keepsSpace) {
      this.#add(context, { text: keepsSpace ? source : source.replace(/[ \t\n]+/g, ' '), keepsSpace });
    } else if (paragraph && (!container || base)) {
      // As pieces, the gaps of a long paragraph would all be there at every moment of it.
      paragraph.gapCount++;
      paragraph.gapStyle = styleInRegion(style, region.style, this.#plane);
    }
    return !isBlank;
  }

  #addImage(element: XmlElement, attributes: Attributes, context: Context): boolean {
    const isImage = element.name === 'image';
    const reference = attributes.get(isImage ? 'src' : 'backgroundImage');
    if (reference === undefined && !isImage) return false;
    const image = reference === undefined ? decodeImage(element) : this.#images.get(reference);
    if (image) this.#add(context, { text: '', keepsSpace: false, image });
    else this.#faults.skip(element.line, 'names a picture that is not a PNG or JPEG inside the document', reference);
    return true;
  }

  #add(context: Context, content: Pick<Piece, 'text' | 'keepsSpace' | 'image'>): void {
    const { region, properties, base, paragraph = { properties, gapCount: 0 } } = context;
    if (region.properties.display === 'none' || (properties.visibility ?? region.properties.visibility) === 'hidden')
      return;
    const regionTimes = this.#regionTimes.get(region);
    this.pieces.push({
      ...content,
      startUs: Math.max(context.startUs, regionTimes?.startUs ?? -Infinity),
      endUs: Math.min(context.endUs, regionTimes?.endUs ?? Infinity),
      style: styleInRegion(context.style, region.style, this.#plane),
      gapCount: paragraph.gapCount,
      gapStyle: paragraph.gapStyle,
      region,
      paragraph,
      base,
    });
  }
}

/** In a paragraph where only the spans have times, the line breaks between them would last for ever. */
function confineBreaks(pieces: readonly Piece[]): void {
  const words = pieces.filter((piece) => piece.image ?? piece.text.trim() !== '');
  const startUs = words.reduce((least, piece) => Math.min(least, piece.startUs), Infinity);
  const endUs = words.reduce((most, piece) => Math.max(most, piece.endUs), -Infinity);
  for (const piece of pieces) {
    piece.startUs = Math.max(piece.startUs, startUs);
    piece.endUs = Math.min(piece.endUs, endUs);
  }
}
