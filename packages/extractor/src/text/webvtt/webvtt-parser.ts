import type { Cue, Format, PlaybackError, Sample } from '@exoweb/common';
import type { SubtitleParser, TimedCues } from '../../subtitles';
import { boxesOf } from '../parsing/boxes';
import { type CueBlock, cueBlocksOf, isTimingLine, type Line, linesOf, trimLine } from '../parsing/cue-blocks';
import { cuesOfBlock, DocumentCues, textOf } from '../parsing/document';
import { readWebvttText } from './cue-text';
import { type Layout, readCueSettings, readRegion } from './settings';
import { StyleSheet } from './style-sheet';

/** A document, sorted into what its cues refer to and the lines that hold them. */
interface Parts {
  readonly sheet: StyleSheet;
  readonly regions: ReadonlyMap<string, Layout>;
  readonly cueLines: readonly Line[];
}

/** Makes a parser of `webvtt`, `webvtt-block` or `wvtt`. */
export function createWebvttParser(format: Format, warn: (warning: PlaybackError) => void): SubtitleParser {
  let header: Parts | undefined;
  return {
    parse(sample: Sample): readonly TimedCues[] {
      if (format.codec === 'webvtt') return parseDocument(sample).finish(warn);
      const parts = (header ??= partsOf(textOf(format.description)));
      const blocks = format.codec === 'wvtt' ? boxedBlocks(sample.data) : [matroskaBlock(sample.data)];
      const cues = blocks.map((block) => cueOf(block, parts));
      return cuesOfBlock(sample, cues);
    },
  };
}

type Block = Pick<CueBlock, 'id' | 'settings' | 'text'>;

function parseDocument(sample: Sample): DocumentCues {
  const parts = partsOf(textOf(sample.data));
  const cues = new DocumentCues('WebVTT', sample);
  for (const block of cueBlocksOf(parts.cueLines, cues)) cues.add(block.startUs, block.endUs, [cueOf(block, parts)]);
  return cues;
}

function matroskaBlock(data: Uint8Array): Block {
  const [id = '', settings = '', ...lines] = textOf(data).split('\n').map(trimLine);
  return { id, settings, text: lines.join('\n') };
}

function boxedBlocks(data: Uint8Array): Block[] {
  return [...boxesOf(data)]
    .filter(({ type }) => type === 'vttc')
    .map(({ body }) => {
      const fields = new Map([...boxesOf(body)].map((box) => [box.type, textOf(box.body)]));
      return { id: fields.get('iden') ?? '', settings: fields.get('sttg') ?? '', text: fields.get('payl') ?? '' };
    });
}

function cueOf({ id, settings, text }: Block, { sheet, regions }: Parts): Cue | undefined {
  return readWebvttText(text, id, sheet).toCue(readCueSettings(settings, regions));
}

function partsOf(text: string): Parts {
  const blocks: { readonly keyword: string; readonly lines: string[] }[] = [];
  const cueLines: Line[] = [];
  const lines = linesOf(text);
  let block: string[] | undefined;
  let hasCues = false;
  for (const [i, line] of lines.entries()) {
    const isTiming = isTimingLine(line.text);
    hasCues ||= isTiming;
    // Among cues, these words may be speech, unless they start a paragraph.
    const mayStartBlock = !hasCues || !lines[i - 1]?.text || line.text === 'WEBVTT';
    const keyword = mayStartBlock ? /^(?:(?:WEBVTT|NOTE)(?=\s|$)|STYLE$|REGION$)/.exec(line.text)?.[0] : undefined;
    if (keyword) blocks.push({ keyword, lines: (block = []) });
    else if (isTiming || (/^\d+$/.test(line.text) && isTimingLine(lines[i + 1]?.text ?? ''))) block = undefined;
    // Authors put blank lines between the rules of a style sheet, though the standard ends it there.
    else if (line.text === '' && !(blocks.at(-1)?.keyword === 'STYLE' && /[{};]/.test(lines[i + 1]?.text ?? ''))) {
      block = undefined;
    } else block?.push(line.text);
    cueLines.push(block ? { text: '', number: line.number } : line);
  }
  const sources = (keyword: string): string[] =>
    blocks.filter((found) => found.keyword === keyword).map((found) => found.lines.join('\n'));
  const regions = sources('REGION').map(readRegion);
  return {
    sheet: new StyleSheet(sources('STYLE')),
    regions: new Map(regions.map(({ id, layout }) => [id, layout])),
    cueLines,
  };
}
