import type { SubtitleFormat, SubtitleParserFactory } from '../../subtitles';

/** SubRip, as files and in Matroska. */
export const subripFormat: SubtitleFormat = {
  name: 'SubRip',
  codecs: ['subrip', 'subrip-block'],
  extensions: ['srt'],
  mimeTypes: ['application/x-subrip', 'text/srt'],
  sniff: (text: string): boolean => /\d[:.,]\d{1,9}\s{0,9}(?:[-–— ]{1,4}(?:>|&gt;)|→)/.test(text),
  load: async (): Promise<SubtitleParserFactory> => (await import('./subrip-parser')).createSubripParser,
};
