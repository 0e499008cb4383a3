import type { SubtitleFormat, SubtitleParserFactory } from '../../subtitles';

/** TTML and its profiles (IMSC, EBU-TT-D, SMPTE-TT, DFXP), as files and in MP4. */
export const ttmlFormat: SubtitleFormat = {
  name: 'TTML',
  codecs: ['ttml'],
  extensions: ['ttml', 'dfxp', 'xml'],
  mimeTypes: ['application/ttml+xml'],
  sniff: (text: string): boolean => /^\s*</.test(text) && /<(?:[\w.-]+:)?tt[\s>/]/.test(text),
  load: async (): Promise<SubtitleParserFactory> => (await import('./ttml-parser')).createTtmlParser,
};
