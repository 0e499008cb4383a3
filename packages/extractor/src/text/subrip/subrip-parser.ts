import type { Format, PlaybackError, Sample } from '@exoweb/common';
import type { SubtitleParser, TimedCues } from '../../subtitles';
import { cueBlocksOf, linesOf, trimLine } from '../parsing/cue-blocks';
import { cuesOfBlock, DocumentCues, textOf } from '../parsing/document';
import { readSubripText } from './cue-text';

/** Makes a parser of `subrip` or `subrip-block`. */
export function createSubripParser(format: Format, warn: (warning: PlaybackError) => void): SubtitleParser {
  return {
    parse(sample: Sample): readonly TimedCues[] {
      const text = textOf(sample.data);
      if (format.codec === 'subrip-block') {
        return cuesOfBlock(sample, [readSubripText(text.split('\n').map(trimLine).join('\n'))]);
      }
      const cues = new DocumentCues('SubRip', sample);
      for (const block of cueBlocksOf(linesOf(text), cues)) {
        cues.add(block.startUs, block.endUs, [readSubripText(block.text)]);
      }
      return cues.finish(warn);
    },
  };
}
