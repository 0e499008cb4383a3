import { PlaybackError, type DateRangeEntry, type Sample } from '@exoweb/common';

/** Reads an entry that a source took from its manifest and wrote as JSON. */
export function parseDateRange({ data }: Pick<Sample, 'data'>): DateRangeEntry[] {
  let entry: Partial<DateRangeEntry> | null;
  try {
    entry = JSON.parse(new TextDecoder().decode(data)) as Partial<DateRangeEntry> | null;
  } catch (cause) {
    throw new PlaybackError('metadata-malformed', 'a date range is not JSON', { cause });
  }
  const { id, startUnixTimeMs, attributes = {} } = entry ?? {};
  if (typeof id !== 'string' || typeof startUnixTimeMs !== 'number') {
    throw new PlaybackError('metadata-malformed', 'a date range lacks its id or its start');
  }
  return [{ ...entry, type: 'date-range', id, startUnixTimeMs, attributes }];
}
