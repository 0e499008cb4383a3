import { type Cue, type CueStyle, type Format, PlaybackError, type Sample } from '@exoweb/common';
import { ByteReader, viewOf } from '../../io/byte-reader';
import { hasMagic } from '../../io/magic';
import type { SubtitleParser, TimedCues } from '../../subtitles';
import { boxesOf } from '../parsing/boxes';
import { cuesOfBlock, malformedSubtitles } from '../parsing/document';
import { StyledText } from '../parsing/styled-text';
import { readTextBox, SampleEntry, type TextBox } from './sample-entry';

/** What the boxes after a sample's text say. */
interface Modifiers {
  readonly ranges: { readonly start: number; readonly end: number; readonly style: CueStyle }[];
  box?: TextBox;
}

/** Makes a parser of `tx3g`. */
export function createTx3gParser(format: Format, warn: (warning: PlaybackError) => void): SubtitleParser {
  const entry = new SampleEntry(format);
  let hasWarned = false;
  return {
    parse(sample: Sample): readonly TimedCues[] {
      const { data } = sample;
      if (data.length < 2) return cuesOfBlock(sample, []);
      const end = 2 + viewOf(data).getUint16(0);
      if (end > data.length) {
        throw malformedSubtitles(`a tx3g sample declares ${end - 2} bytes of text and has ${data.length - 2}`);
      }
      const modifiers: Modifiers = { ranges: [] };
      try {
        readModifiers(data.subarray(end), entry, modifiers);
      } catch (error) {
        if (!(error instanceof PlaybackError)) throw error;
        if (!hasWarned)
          warn(malformedSubtitles('the styles of a tx3g sample are cut short, so its text may lack them'));
        hasWarned = true;
      }
      return cuesOfBlock(sample, [cueOf(decodeText(data.subarray(2, end)), modifiers, entry)]);
    },
  };
}

function decodeText(bytes: Uint8Array): string {
  if (hasMagic(bytes, '\xfe\xff')) return new TextDecoder('utf-16be').decode(bytes);
  return new TextDecoder(hasMagic(bytes, '\xff\xfe') ? 'utf-16le' : 'utf-8').decode(bytes);
}

function readModifiers(data: Uint8Array, entry: SampleEntry, modifiers: Modifiers): void {
  for (const { type, body } of boxesOf(data)) {
    const reader = new ByteReader(body, `the ${type} box`);
    if (type === 'tbox') modifiers.box = readTextBox(reader);
    if (type !== 'styl') continue;
    for (let left = reader.uint16(); left > 0; left--) modifiers.ranges.push(entry.readStyle(reader));
  }
}

function cueOf(source: string, { ranges, box }: Modifiers, entry: SampleEntry): Cue | undefined {
  // Ranges count characters, where a string counts UTF-16 units.
  const characters = [...source];
  const text = new StyledText();
  let next = 0;
  const appendTo = (end: number, style: CueStyle): void => {
    if (end <= next) return;
    const run = characters.slice(next, end).map((character, i) => plain(character, characters[next + i + 1]));
    text.append(run.join(''), style);
    next = end;
  };
  for (const { start, end, style } of ranges.sort((a, b) => a.start - b.start)) {
    appendTo(start, entry.style);
    appendTo(end, style);
  }
  appendTo(characters.length, entry.style);
  return text.toCue(entry.layout(box));
}

function plain(character: string, following: string | undefined): string {
  if (character === '\0' || (character === '\r' && following === '\n')) return '';
  return '\r\u0085\u2028\u2029'.includes(character) ? '\n' : character;
}
