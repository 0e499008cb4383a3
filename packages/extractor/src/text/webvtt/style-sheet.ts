import type { CueStyle } from '@exoweb/common';
import { parseColor } from '../parsing/color';
import { fontSizeOf, stated } from '../parsing/styled-text';

/** A tag in a cue's text or, with no name, the whole of that text. */
export interface CueNode {
  readonly name: string;
  readonly id?: string;
  readonly classes: ReadonlySet<string>;
  /** The speaker of a `v` tag, or the language of a `lang` tag. */
  readonly annotation?: string;
  readonly parent?: CueNode;
}

/** What a style sheet can say of a node. A size in `em` is relative to the node's parent. */
export interface NodeStyle extends CueStyle {
  readonly rubyPosition?: 'before' | 'after';
}

type Test = (node: CueNode) => boolean;

interface Rule {
  /** What the node must pass, and then what some ancestors must, from the inside out. */
  readonly steps: readonly (readonly Test[])[];
  readonly weight: number;
  readonly style: NodeStyle;
}

/** Each is tried on every tag of a document. */
const MAX_RULES = 512;
const MAX_SELECTOR_LENGTH = 256;
const IMPORTANT_WEIGHT = 1e9;

const SELECTOR_PART =
  /([\s>]+)|([#.]?)((?:[\w\u0080-\uffff-]|\\[\da-f]{1,6} ?|\\.)+)|\[\s?(voice|lang)\s?\|?=\s?["']?([^"'\]]*)["']?\s?\]|:lang\(([\w-]+)\)|\*/giy;

/** The `::cue` rules of a document's STYLE blocks. */
export class StyleSheet {
  readonly #rules: Rule[] = [];

  constructor(blocks: readonly string[]) {
    for (const block of blocks) {
      let depth = 0;
      let head = '';
      const pieces = block.replace(/\/\*[^]*?(?:\*\/|$)/g, '').split(/([{}])/);
      for (let i = 0; i < pieces.length; i += 2) {
        // Rules inside others are those of conditions, such as @media, that only a page could test.
        if (pieces[i + 1] === '{') head = depth++ === 0 ? pieces[i]!.split(';').at(-1)! : '';
        else if (depth > 0 && --depth === 0) this.#addRule(head, pieces[i]!);
      }
    }
    this.#rules.sort((a, b) => a.weight - b.weight);
  }

  /** What the rules say of this node itself. */
  styleOf(node: CueNode): NodeStyle {
    const style: NodeStyle = {};
    for (const rule of this.#rules) if (matches(rule, node)) Object.assign(style, rule.style);
    return style;
  }

  #addRule(head: string, body: string): void {
    const normal: NodeStyle = {};
    const important: NodeStyle = {};
    for (const declaration of body.split(';')) {
      const [name = '', value = '', priority] = declaration.split(/[:!]/, 3).map((part) => part.trim());
      Object.assign(priority === undefined ? normal : important, readDeclaration(name.toLowerCase(), value));
    }
    for (const piece of head.split('::cue').slice(1)) {
      const rest = piece.trim().replace(/,[^)]{0,32}$/, '');
      if (rest !== '' && !rest.startsWith('(')) continue;
      for (const source of rest.slice(1, rest.lastIndexOf(')')).split(',')) {
        if (this.#rules.length >= MAX_RULES) return;
        const selector = readSelector(source.trim());
        if (!selector) continue;
        this.#rules.push({ ...selector, style: normal });
        if (Object.keys(important).length === 0) continue;
        this.#rules.push({ steps: selector.steps, weight: selector.weight + IMPORTANT_WEIGHT, style: important });
      }
    }
  }
}

function matches({ steps }: Rule, node: CueNode): boolean {
  let passed = 0;
  for (let at: CueNode | undefined = node; at && passed < steps.length; at = at.parent) {
    const candidate = at;
    if (steps[passed]!.every((test) => test(candidate))) passed++;
    else if (passed === 0) return false;
  }
  return passed === steps.length;
}

function readSelector(source: string): Omit<Rule, 'style'> | undefined {
  if (source === '') return { steps: [[(node): boolean => !node.parent]], weight: 0 };
  if (source.length > MAX_SELECTOR_LENGTH) return undefined;
  const steps: Test[][] = [[]];
  let weight = 0;
  let length = 0;
  for (const [whole, gap, prefix, escaped, attribute, value, language] of source.matchAll(SELECTOR_PART)) {
    length += whole.length;
    if (gap) steps.unshift([]);
    if (gap || whole === '*') continue;
    const name = unescapeName(escaped ?? '');
    weight += prefix === '#' ? 1e6 : prefix === '' ? 1 : 1e3;
    steps[0]!.push((node) => {
      if (prefix === '#') return node.id === name || (!node.id && steps[0]!.length > 1 && idOf(node) === name);
      if (prefix === '.') return node.classes.has(name);
      if (prefix === '') return node.name === name;
      if (attribute === 'voice') return node.name === 'v' && node.annotation === value;
      const tag = (value ?? language)!;
      return node.name === 'lang' && (node.annotation === tag || node.annotation?.startsWith(`${tag}-`) === true);
    });
  }
  return length === source.length ? { steps, weight } : undefined;
}

/** Authors write `v#intro` for the voices in a cue, though only the cue itself has the identifier. */
function idOf(node: CueNode): string | undefined {
  return node.parent ? idOf(node.parent) : node.id;
}

function unescapeName(name: string): string {
  return name.replace(/\\(?:([\da-f]{1,6}) ?|(.))/gi, (_, digits: string | undefined, character: string) =>
    digits === undefined ? character : String.fromCodePoint(Math.min(parseInt(digits, 16), 0x10ffff)),
  );
}

function readDeclaration(name: string, source: string): NodeStyle {
  const value = source.toLowerCase();
  switch (name) {
    case 'color':
      return stated({ color: parseColor(value) });
    case 'background':
    case 'background-color':
      return stated({ backgroundColor: parseColor(value) });
    case 'font-weight':
      return { isBold: value.startsWith('bold') || Number(value) >= 600 };
    case 'font-style':
      return { isItalic: /^(?:italic|oblique)/.test(value) };
    case 'font-family':
      return { fontFamily: source };
    case 'font-size': {
      const [, number, unit] = /^(\d+(?:\.\d+)?|\.\d+)(em|%|vh)$/.exec(value) ?? [];
      const size = Number(number) / (unit === 'em' ? 1 : 100);
      return stated({ fontSize: fontSizeOf(size, unit === 'vh' ? 'picture-height' : 'em') });
    }
    case 'text-decoration':
    case 'text-decoration-line':
      return { isUnderlined: value.includes('underline'), isStruckThrough: value.includes('line-through') };
    case 'text-combine-upright':
      return { isCombinedUpright: /^(?:all|digits)/.test(value) };
    case 'ruby-position':
      return { rubyPosition: value === 'under' ? 'after' : 'before' };
    default:
      return {};
  }
}
