import type { SubtitleFormat, SubtitleParserFactory } from '../../subtitles';

/** The first line or, for a file that lacks it, something that SubRip does not have. */
const SIGN =
  /^\s*WEBVTT|-->.{1,32}\s(?:align|line|position|size|vertical|region):|::cue|<(?:v |[cv]\.|ruby>|lang |\d\d:)|(?:^|\n\r?\n|\r\r)NOTE\s/;

/** WebVTT, as files and in Matroska and MP4. */
export const webvttFormat: SubtitleFormat = {
  name: 'WebVTT',
  codecs: ['webvtt', 'webvtt-block', 'wvtt'],
  extensions: ['vtt', 'webvtt'],
  mimeTypes: ['text/vtt'],
  sniff: (text: string): boolean => SIGN.test(text) && /WEBVTT|-->/.test(text),
  load: async (): Promise<SubtitleParserFactory> => (await import('./webvtt-parser')).createWebvttParser,
};
