import type { CueStyle } from '@exoweb/common';
import { parseColor } from '../parsing/color';
import { decodeEntities } from '../../xml/entities';
import { MAX_OPEN_TAGS } from '../parsing/limits';
import { scaleFontSize, StyledText } from '../parsing/styled-text';
import type { CueNode, NodeStyle, StyleSheet } from './style-sheet';

interface OpenTag {
  readonly node: CueNode;
  readonly style: CueStyle;
  readonly rubyPosition: 'before' | 'after';
}

/** A `<` that starts no tag or timestamp stays in the text, where the standard would drop the rest of the cue. */
const TAG = /<(\/?[a-z][^<>]*|\d[\d:.,]*)>/i;
const COLOR_CLASS = /^(bg_)?(white|lime|cyan|red|yellow|magenta|blue|black)$/;
const TAG_NAMES: readonly string[] = ['b', 'i', 'u', 'c', 'v', 'lang', 'ruby', 'rt'];

/** Reads the text of the cue `id`. */
export function readWebvttText(source: string, id: string, sheet: StyleSheet): StyledText {
  const text = new StyledText();
  const open = [openTag({ name: '', id, classes: new Set() }, undefined, sheet)];
  let baseMark = 0;
  let reading = '';
  const indexOf = (name: string): number => open.findLastIndex((tag) => tag.node.name === name);
  const closeFrom = (index: number): void => {
    const rt = open.splice(index).find((tag) => tag.node.name === 'rt');
    if (!rt) return;
    text.annotate(baseMark, { text: reading, position: rt.rubyPosition });
    [baseMark, reading] = [text.runCount, ''];
  };

  for (const [i, part] of source.split(TAG).entries()) {
    const top = open.at(-1)!;
    if (i % 2 === 0) {
      if (indexOf('rt') >= 0) reading += decodeEntities(part);
      else text.append(decodeEntities(part), top.style);
      continue;
    }
    const head = part.split(/\s/, 1)[0]!;
    const [written = '', ...classes] = head.split('.');
    const name = written.toLowerCase();
    if (name.startsWith('/')) {
      const index = indexOf(name.slice(1));
      if (index > 0) closeFrom(index);
    } else if (name === 'br') text.append('\n', top.style);
    else if (TAG_NAMES.includes(name) && open.length <= MAX_OPEN_TAGS && (name !== 'rt' || indexOf('ruby') > 0)) {
      if (name === 'ruby') baseMark = text.runCount;
      // A voice need not be closed, and the next one takes over from it.
      if (name === 'v' && top.node.name === 'v') open.pop();
      const parent = open.at(-1)!;
      const annotation = decodeEntities(part.slice(head.length)).trim().replace(/\s+/g, ' ');
      open.push(openTag({ name, classes: new Set(classes), annotation, parent: parent.node }, parent, sheet));
    }
  }
  closeFrom(1);
  return text;
}

function openTag(node: CueNode, parent: OpenTag | undefined, sheet: StyleSheet): OpenTag {
  const { rubyPosition, fontSize, ...own } = { ...defaultStyle(node), ...sheet.styleOf(node) };
  const around = parent?.style.fontSize;
  const size = fontSize?.unit === 'em' ? scaleFontSize(around, fontSize.value) : (fontSize ?? around);
  return {
    node,
    style: { ...parent?.style, ...own, fontSize: size },
    rubyPosition: rubyPosition ?? parent?.rubyPosition ?? 'before',
  };
}

function defaultStyle({ name, classes, annotation }: CueNode): NodeStyle {
  const style: NodeStyle = {
    ...(name === 'b' && { isBold: true }),
    ...(name === 'i' && { isItalic: true }),
    ...(name === 'u' && { isUnderlined: true }),
    ...(name === 'v' && { voice: annotation }),
    ...(name === 'lang' && { language: annotation }),
  };
  for (const className of classes) {
    const [, background, color] = COLOR_CLASS.exec(className) ?? [];
    if (color) Object.assign(style, { [background ? 'backgroundColor' : 'color']: parseColor(color) });
  }
  return style;
}
