import type { DateRange } from './media-playlist';

const DATE: RegExp =
  /^(\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:Z|([+-])(\d\d)(?::?([0-5]\d))?)?$/i;

/** Reads an ISO 8601 date and time as milliseconds since 1970. One without a zone is in UTC, wherever it is read. */
export function parseDate(text: string): number | undefined {
  const match = DATE.exec(text);
  if (!match) return undefined;
  const field = (index: number): number => Number(match[index] ?? 0);
  const [year, month, day] = [field(1), field(2), field(3)];
  const dayMs = Date.UTC(year, month - 1, day);
  if (month < 1 || month > 12 || day < 1 || dayMs >= Date.UTC(year, month, 1)) return undefined;
  if (field(4) > 24 || field(5) > 59 || field(6) > 60 || field(9) > 23) return undefined;
  const zoneMinutes = (match[8] === '-' ? -1 : 1) * (field(9) * 60 + field(10));
  const seconds = (field(4) * 60 + field(5) - zoneMinutes) * 60 + field(6);
  return dayMs + seconds * 1000 + Number(`0.${match[7] ?? 0}e3`);
}

/** Makes a date range of the attributes of all its tags, if they say when it starts. */
export function toDateRange(id: string, attributes: Readonly<Record<string, string>>): DateRange | undefined {
  const startUnixTimeMs = parseDate(attributes['START-DATE'] ?? '');
  if (startUnixTimeMs === undefined) return undefined;
  const endMs = parseDate(attributes['END-DATE'] ?? '');
  const toMs = (seconds: string | undefined): number | undefined =>
    seconds ? Math.round(Number(seconds) * 1e6) / 1000 : undefined;
  return {
    id,
    className: attributes['CLASS'],
    startUnixTimeMs,
    durationMs: toMs(attributes['DURATION']) ?? (endMs === undefined ? endMs : Math.max(endMs - startUnixTimeMs, 0)),
    plannedDurationMs: toMs(attributes['PLANNED-DURATION']),
    endsOnNext: attributes['END-ON-NEXT']?.toUpperCase() === 'YES',
    attributes,
  };
}
