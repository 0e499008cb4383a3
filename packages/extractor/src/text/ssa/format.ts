import type { SubtitleFormat, SubtitleParserFactory } from '../../subtitles';

/** SubStation Alpha and Advanced SubStation Alpha, as files and in Matroska. */
export const ssaFormat: SubtitleFormat = {
  name: 'SSA/ASS',
  codecs: ['ssa', 'ssa-block'],
  extensions: ['ass', 'ssa'],
  mimeTypes: ['text/x-ssa', 'text/x-ass'],
  sniff: (text: string): boolean => /^[ \t]*(?:\[Script Info\]|Dialogue:.{0,32}\d:\d\d[:.,]\d)/im.test(text),
  load: async (): Promise<SubtitleParserFactory> => (await import('./ssa-parser')).createSsaParser,
};
