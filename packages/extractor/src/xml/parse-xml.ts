import { decodeEntities } from './entities';

/** An attribute. Declarations of namespaces are not among them. */
export interface XmlAttribute {
  /** Without its prefix. */
  readonly name: string;
  /** Absent if there is no prefix, or it is not declared. */
  readonly namespace: string | undefined;
  readonly value: string;
}

/** An element, with its text as strings among its children. */
export interface XmlElement {
  /** Without its prefix. */
  readonly name: string;
  readonly namespace: string | undefined;
  readonly attributes: readonly XmlAttribute[];
  readonly children: readonly (XmlElement | string)[];
  /** Where its start tag is, from 1. */
  readonly line: number;
}

/** As much of a document as could be read. */
export interface XmlDocument {
  readonly root: XmlElement | undefined;
  /** The first thing wrong with it. `problem` follows the words "line 12". */
  readonly fault: { readonly line: number; readonly problem: string } | undefined;
}

interface OpenElement {
  readonly tagName: string;
  readonly children: (XmlElement | string)[];
  readonly namespaces: ReadonlyMap<string, string> | undefined;
}

/** How deep elements may nest. Code that walks a document can recurse without a check of its own. */
export const MAX_XML_DEPTH: number = 64;

const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
const DTD_START = /<!DOCTYPE[^[<>]*\[/y;
const DTD_REST = /[^]*?(?:\]\s{0,16}>|$)/y;
const TAG_START = /<(\/?)([a-z_\u00c0-\uffff][^\s<>/]*)/iy;
const ATTRIBUTE = /\s*([^\s<>/=]+)(?:\s*=\s*(?:"([^"<]*)"|'([^'<]*)'|([^\s<>/]*)))?/y;
const TAG_END = /\s*(\/?)>/y;

/**
 * Parses XML in linear time, and never throws. It reads on past a tag that is not closed, and stops at one that is too
 * deep. A DTD is passed over: no entity that it declares is expanded, and nothing is fetched.
 */
export function parseXml(text: string): XmlDocument {
  return new XmlParser(text).parse();
}

class XmlParser {
  readonly #text: string;
  readonly #open: OpenElement[] = [];
  #position: number = 0;
  #line: number = 1;
  #countedTo: number = 0;
  #root: XmlElement | undefined;
  #fault: XmlDocument['fault'];

  constructor(text: string) {
    this.#text = text;
  }

  parse(): XmlDocument {
    const text = this.#text;
    while (this.#position < text.length && (!this.#root || this.#open.length > 0)) {
      const start = this.#position;
      if (text[start] !== '<') this.#addText(decodeEntities(this.#readTo('<', 0)));
      else if (text.startsWith('<![CDATA[', start)) this.#addText(this.#readTo(']]>').slice(9));
      else if (text.startsWith('<!--', start)) this.#readTo('-->');
      else if (this.#take(DTD_START)) this.#take(DTD_REST);
      else if (text.startsWith('<?', start) || text.startsWith('<!', start)) this.#readTo('>');
      else this.#readTag();
    }
    if (this.#open.length > 0) this.#fail(`ends the document inside <${this.#open.at(-1)!.tagName}>`);
    else if (!this.#root) this.#fail('ends the document before its first element');
    return { root: this.#root, fault: this.#fault };
  }

  /** Returns the text up to `mark` or the end, and moves `skip` characters past it. */
  #readTo(mark: string, skip: number = mark.length): string {
    const start = this.#position;
    const found = this.#text.indexOf(mark, start);
    this.#position = found < 0 ? this.#text.length : found + skip;
    return this.#text.slice(start, found < 0 ? undefined : found);
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#position;
    const match = pattern.exec(this.#text);
    if (match) this.#position = pattern.lastIndex;
    return match;
  }

  #addText(text: string): void {
    const children = this.#open.at(-1)?.children;
    children?.push(typeof children.at(-1) === 'string' ? (children.pop() as string) + text : text);
  }

  #readTag(): void {
    const line = this.#currentLine();
    const [, slash, tagName] = this.#take(TAG_START) ?? [];
    if (tagName === undefined) {
      this.#position++;
      return this.#addText('<');
    }
    const pairs: (readonly [name: string, value: string])[] = [];
    for (let match; (match = this.#take(ATTRIBUTE));) {
      pairs.push([match[1]!, decodeEntities((match[2] ?? match[3] ?? match[4] ?? '').replace(/[\t\n]/g, ' '))]);
    }
    const end = this.#take(TAG_END);
    if (!end) {
      this.#fail(`has a <${slash}${tagName}> tag that cannot be read`);
      this.#readTo('>');
    }
    if (slash) return this.#close(tagName);
    this.#openElement(tagName, pairs, line);
    if (end?.[1]) this.#open.pop();
  }

  #openElement(tagName: string, pairs: readonly (readonly [string, string])[], line: number): void {
    if (this.#open.length >= MAX_XML_DEPTH) {
      this.#fail(`nests elements deeper than the limit of ${MAX_XML_DEPTH}`);
      this.#position = this.#text.length;
      return;
    }
    const isDeclaration = ([name]: readonly [string, string]): boolean => /^xmlns(?::|$)/.test(name);
    const declared = pairs.filter(isDeclaration).map(([name, uri]) => [name.slice(6), uri] as const);
    const parent = this.#open.at(-1);
    const children: (XmlElement | string)[] = [];
    this.#open.push({ tagName, children, namespaces: declared.length > 0 ? new Map(declared) : undefined });
    const attributes = pairs
      .filter((pair) => !isDeclaration(pair))
      .map(([name, value]) => ({
        ...(name.includes(':') ? this.#resolve(name) : { name, namespace: undefined }),
        value,
      }));
    const element = { ...this.#resolve(tagName), attributes, children, line };
    if (parent) parent.children.push(element);
    else this.#root = element;
  }

  #resolve(qualifiedName: string): Pick<XmlElement, 'name' | 'namespace'> {
    const colon = qualifiedName.indexOf(':');
    const prefix = qualifiedName.slice(0, Math.max(colon, 0));
    const declared = this.#open.findLast(({ namespaces }) => namespaces?.has(prefix))?.namespaces?.get(prefix);
    return {
      name: qualifiedName.slice(colon + 1),
      namespace: prefix === 'xml' ? XML_NAMESPACE : declared || undefined,
    };
  }

  #close(tagName: string): void {
    const index = this.#open.findLastIndex((element) => element.tagName === tagName);
    if (index < 0) return this.#fail(`has </${tagName}> with no start tag`);
    if (index < this.#open.length - 1) this.#fail(`has </${tagName}> while <${this.#open.at(-1)!.tagName}> is open`);
    this.#open.length = index;
  }

  #fail(problem: string): void {
    this.#fault ??= { line: this.#currentLine(), problem: problem.slice(0, 160) };
  }

  #currentLine(): number {
    for (; this.#countedTo < this.#position; this.#countedTo++) if (this.#text[this.#countedTo] === '\n') this.#line++;
    return this.#line;
  }
}
