import type { Format } from '@exoweb/common';
import { fill, type UiStringName } from '../strings';
import type { Binding } from '../view-part';
import { languageName } from './language';
import { linesOf, type TrackOption } from './track-options';

type Wording = Pick<Binding, 'strings' | 'locale'>;

/** Something about a track that may tell it from another of the same name. */
type Detail = (format: Format, index: number) => string | undefined;

const ROLE_NAMES: ReadonlyMap<string, UiStringName> = new Map([
  ['caption', 'trackCaptions'],
  ['commentary', 'trackCommentary'],
  ['description', 'trackDescription'],
  ['dub', 'trackDub'],
  ['sign', 'trackSign'],
  ['alternate', 'trackAlternate'],
]);

/** What ffmpeg calls a track that was given no name. */
const MADE_UP_LABEL: RegExp = /^(audio|subtitle|stream)_\d+$/;

/** A name such as "1080p60 HDR", or failing a size, the bitrate. */
export function qualityName(format: Format, wording: Wording): string | undefined {
  const lines = linesOf(format);
  if (lines === 0) return bitrateName(format, wording);
  const frameRate = Math.round(format.frameRate ?? 0);
  const isHdr = format.color?.transfer === 16 || format.color?.transfer === 18;
  return `${lines}p${frameRate > 30 ? frameRate : ''}${isHdr ? ' HDR' : ''}`;
}

/** A name for each of a menu's tracks, no two alike. */
export function trackLabels(options: readonly TrackOption[], wording: Wording): string[] {
  const formats = options.map(({ format }) => format);
  const { strings, locale } = wording;
  const numbered: Detail = (_, index) => fill(strings.trackNumber, { number: index + 1 });
  const details: Detail[] = [
    (format): string | undefined => languageName(format.language, locale),
    (format): string | undefined => channelsName(format, wording),
    (format): string | undefined => bitrateName(format, wording),
    numbered,
  ];
  let labels = formats.map((format, index) => trackName(format, wording) ?? numbered(format, index)!);
  for (const detail of details) {
    const values = formats.map(detail);
    labels = labels.map((label, index, all) => {
      const tellsApart = all.some((other, at) => other === label && values[at] !== values[index]);
      return tellsApart ? join([label, values[index]]) : label;
    });
  }
  return labels;
}

function trackName(format: Format, wording: Wording): string | undefined {
  const { type, language, roles = [], channelCount = 0 } = format;
  const label = format.label?.trim();
  const isLabelled = label && label !== language && !MADE_UP_LABEL.test(label);
  // Whoever wrote a label has said what the track is for.
  if (isLabelled && type !== 'video') return label;
  const name = type === 'video' ? qualityName(format, wording) : languageName(language, wording.locale);
  const roleNames = [...ROLE_NAMES].map(([role, key]) => (roles.includes(role) ? wording.strings[key] : undefined));
  return join([name, ...roleNames, channelCount > 2 ? channelsName(format, wording) : undefined]) || label || undefined;
}

function channelsName({ channelCount: count }: Format, { strings }: Wording): string | undefined {
  if (!count) return undefined;
  const names: Record<number, string> = { 1: strings.trackMono, 2: strings.trackStereo, 6: '5.1', 8: '7.1' };
  return names[count] ?? fill(strings.trackChannels, { count });
}

function bitrateName({ bitrate }: Format, { locale }: Wording): string | undefined {
  if (!bitrate) return undefined;
  const [value, unit] = bitrate < 1e6 ? [bitrate / 1e3, 'kilobit'] : [bitrate / 1e6, 'megabit'];
  return value.toLocaleString(locale, { style: 'unit', unit: `${unit}-per-second`, maximumSignificantDigits: 3 });
}

function join(parts: readonly (string | undefined)[]): string {
  return parts.filter(Boolean).join(' · ');
}
