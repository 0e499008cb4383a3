import type { Format, PlaybackError, Sample } from '@exoweb/common';
import type { SubtitleParser, TimedCues } from '../../subtitles';
import { parseXml } from '../../xml/parse-xml';
import { DocumentCues, malformedSubtitles, textOf } from '../parsing/document';
import { readContent } from './content';
import { scenesOf } from './presentation';

/** Makes a parser of `ttml`. */
export function createTtmlParser(format: Format, warn: (warning: PlaybackError) => void): SubtitleParser {
  return {
    parse(sample: Sample): readonly TimedCues[] {
      const text = textOf(sample.data);
      if (text.trim() === '') return [];
      const { root, fault } = parseXml(text);
      if (root?.name !== 'tt') throw malformedSubtitles('a TTML document does not start with a <tt> element');
      const cues = new DocumentCues('TTML', sample);
      const scenes = scenesOf(readContent(root, format, cues));
      if (fault) {
        const error = malformedSubtitles(`TTML cues may be missing; line ${fault.line} ${fault.problem}`);
        if (scenes.length === 0) throw error;
        warn(error);
      }
      for (const scene of scenes) cues.add(scene.startUs, scene.endUs, scene.cues);
      // Cues that broken XML spoils need no warning of their own.
      return cues.finish((warning) => fault ?? warn(warning));
    },
  };
}
