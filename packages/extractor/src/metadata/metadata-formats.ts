import type { MetadataFormat } from '../timed-metadata';

/** ID3, event messages, SCTE-35, ICY and date ranges. Each parser is fetched when a track first needs it. */
export const defaultMetadataFormats: readonly MetadataFormat[] = [
  { name: 'ID3', codecs: ['id3'], load: async () => (await import('./id3-parser')).parseId3 },
  { name: 'emsg', codecs: ['emsg'], load: async () => (await import('./emsg-parser')).parseEventMessages },
  { name: 'SCTE-35', codecs: ['scte35'], load: async () => (await import('./scte35-parser')).parseSpliceSection },
  { name: 'ICY', codecs: ['icy'], load: async () => (await import('./icy-parser')).parseIcy },
  {
    name: 'date range',
    codecs: ['date-range'],
    load: async () => (await import('./date-range-parser')).parseDateRange,
  },
];
