import type { SubtitleFormat } from '../subtitles';

/** The closed captions of analogue television, which digital video still carries. */
export const cea608Format: SubtitleFormat = {
  name: 'CEA-608',
  codecs: ['cea-608'],
  load: async () => (await import('./cea608-parser')).createCea608Parser,
};

/** The closed captions of digital television. */
export const cea708Format: SubtitleFormat = {
  name: 'CEA-708',
  codecs: ['cea-708'],
  load: async () => (await import('./cea708-parser')).createCea708Parser,
};

/** Both kinds of closed captions. */
export const captionFormats: readonly SubtitleFormat[] = [cea608Format, cea708Format];
