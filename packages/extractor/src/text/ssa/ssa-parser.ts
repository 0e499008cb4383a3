import type { Cue, Format, PlaybackError, Sample } from '@exoweb/common';
import type { SubtitleParser, TimedCues } from '../../subtitles';
import { parseClockTime } from '../parsing/clock-time';
import { cuesOfBlock, DocumentCues, malformedSubtitles, textOf } from '../parsing/document';
import { StyledText } from '../parsing/styled-text';
import { Overrides } from './overrides';
import { type Fields, readScript, type Script, splitFields } from './script';

/** Matroska stores these fields, whatever the header's Format line says. */
const BLOCK_FORMAT = 'readorder layer style name marginl marginr marginv effect text'.split(' ');

/** Makes a parser of `ssa` or `ssa-block`. */
export function createSsaParser(format: Format, warn: (warning: PlaybackError) => void): SubtitleParser {
  let header: Script | undefined;
  return {
    parse(sample: Sample): readonly TimedCues[] {
      if (format.codec === 'ssa') return parseDocument(sample).finish(warn);
      const source = textOf(sample.data);
      const fields = splitFields(source, BLOCK_FORMAT);
      if (source !== '' && !fields.has('text')) {
        throw malformedSubtitles(`an SSA event has ${fields.size} of its ${BLOCK_FORMAT.length} fields`);
      }
      return cuesOfBlock(sample, [cueOf(fields, (header ??= readScript(textOf(format.description))))]);
    },
  };
}

function parseDocument(sample: Sample): DocumentCues {
  const script = readScript(textOf(sample.data));
  if (script.events.length === 0) throw malformedSubtitles('an SSA script has no Dialogue lines');
  const cues = new DocumentCues('SSA', sample);
  for (const { line, source, fields } of script.events) {
    const startUs = parseClockTime(fields.get('start') ?? '');
    const endUs = parseClockTime(fields.get('end') ?? '');
    if (!fields.has('text')) cues.skip(line, 'has too few fields for the Format line of [Events]', source);
    else if (startUs === undefined || endUs === undefined) cues.skip(line, 'has a time that cannot be read', source);
    else if (endUs < startUs) cues.skip(line, 'ends before it starts', source);
    else cues.add(startUs, endUs, [cueOf(fields, script)]);
  }
  return cues;
}

function cueOf(fields: Fields, script: Script): Cue | undefined {
  const style = script.findStyle(fields.get('style') ?? '') ?? script.findStyle('Default');
  const overrides = new Overrides(style?.text ?? {}, script.resolution, (name) => script.findStyle(name)?.text);
  const text = new StyledText();
  for (const [i, part] of (fields.get('text') ?? '').split(/(?<!\\)\{([^{}]*)\}/).entries()) {
    if (i % 2 === 1) overrides.apply(part);
    else if (!overrides.isDrawing) text.append(unescapeText(part, script), overrides.style);
  }

  // An event's margin of zero stands for that of its style.
  const margin = (name: string, extent: number): number =>
    Math.max(0, Math.min(1, (Number(fields.get(name)) || Number(style?.fields.get(name)) || 0) / extent)) || 0;
  const { width, height } = script.resolution;
  const margins = {
    left: margin('marginl', width),
    right: margin('marginr', width),
    vertical: margin('marginv', height),
  };
  const isPlaced = overrides.isPlaced || style?.alignment !== undefined || Object.values(margins).some(Boolean);
  const layer = Number(fields.get('layer'));
  return text.toCue({
    ...(isPlaced && overrides.layout(style?.alignment ?? 2, margins)),
    zIndex: Number.isInteger(layer) && layer !== 0 ? layer : undefined,
  });
}

function unescapeText(text: string, { hasSoftBreaks }: Script): string {
  return text.replace(/\\([Nnh{}])/g, (_, letter: string) => {
    if (letter === 'n') return hasSoftBreaks ? '\n' : ' ';
    return { N: '\n', h: '\u00a0' }[letter] ?? letter;
  });
}
