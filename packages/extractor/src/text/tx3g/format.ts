import type { SubtitleFormat, SubtitleParserFactory } from '../../subtitles';

/** 3GPP timed text, the usual subtitles of MP4. */
export const tx3gFormat: SubtitleFormat = {
  name: 'tx3g',
  codecs: ['tx3g'],
  load: async (): Promise<SubtitleParserFactory> => (await import('./tx3g-parser')).createTx3gParser,
};
